from django.db import models

from planning.models.visibility import Guarded, GuardedQuerySet
from routing.model.place import Location, Point


class Upload(Guarded):
    """A file that waits in its preview. It is in the database, so that any web process can show it."""

    kind = models.CharField(max_length=20)
    name = models.CharField()
    data = models.BinaryField()
    created_at = models.DateTimeField(auto_now_add=True)

    objects = GuardedQuerySet["Upload"].as_manager()


class ColumnMapping(models.Model):
    """How a planner said that files with certain headers are read."""

    kind = models.CharField(max_length=20)
    layout = models.CharField(max_length=32)  # a digest of the headers
    keys = models.JSONField()  # per column; empty for one that is not read
    dismissed = models.JSONField()  # per column, the concerns that it raised when it was left unread

    class Meta:
        constraints = [models.UniqueConstraint(fields=["kind", "layout"], name="one_mapping_a_layout")]


class AddressChoice(Guarded):
    """Where a planner said that a typed address is."""

    typed = models.CharField(max_length=32, unique=True)  # the digest that bookings hold too
    typed_address = models.CharField(blank=True)
    typed_postcode = models.CharField(blank=True)
    typed_place = models.CharField(blank=True)
    address = models.CharField(blank=True)
    postcode = models.CharField(blank=True)
    place = models.CharField(blank=True)
    lat = models.FloatField()
    lon = models.FloatField()
    approximate = models.BooleanField(default=False)
    chosen_at = models.DateTimeField(auto_now=True)
    chosen_by = models.ForeignKey("User", models.SET_NULL, null=True, blank=True, related_name="+")

    objects = GuardedQuerySet["AddressChoice"].as_manager()

    class Meta:
        ordering = ["-chosen_at"]

    @property
    def as_typed(self) -> Location:
        return Location(None, self.typed_address, self.typed_postcode, self.typed_place)

    @property
    def location(self) -> Location:
        return Location(Point(self.lat, self.lon), self.address, self.postcode, self.place, self.approximate)
