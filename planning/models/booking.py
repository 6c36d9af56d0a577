import json
import re
import zlib
from collections.abc import Sequence
from operator import attrgetter
from typing import Any, Self

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q, Value
from django.db.models.functions import Replace
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from planning.messages import translate
from planning.models.plan import PlanStatus
from planning.models.route import Stop
from planning.models.visibility import Guarded, GuardedQuerySet
from routing.model import booking as engine
from routing.model.place import Location, Point

AIDS = [
    (engine.Aid.NONE.value, _("No aid")),
    (engine.Aid.ROLLATOR.value, _("Rollator")),
    (engine.Aid.FOLDING_WHEELCHAIR.value, _("Folding wheelchair")),
    (engine.Aid.WHEELCHAIR.value, _("Wheelchair")),
    (engine.Aid.SCOOTER.value, _("Mobility scooter")),
]
SIDES = ("from", "to")
END_FIELDS = ("address", "postcode", "place", "lat", "lon")
END_VALUES = {side: attrgetter(*(f"{side}_{part}" for part in END_FIELDS)) for side in SIDES}
SAME_IN_ENGINE = ("date", "time", "arrive_by", *engine.DETAILS)
TYPED_FIELDS = ("reference", *SAME_IN_ENGINE, *(f"{side}_{part}" for side in SIDES for part in END_FIELDS))
SEARCHED: tuple[str, ...] = ("reference", "passenger", "passenger_id", "phone")
SEARCHED += tuple(f"{side}_{part}" for side in SIDES for part in engine.LONGEST_PARTS)
SEARCH_TERM = re.compile(r"(?P<phone>[+(]*\d[\d ().-]*\d)(?!\S)|\S+")
PHONE_MARKS = ("(0)", " ", "-", ".", "(", ")")
BEFORE_THE_AREA_CODE = re.compile(r"^\(?(?:(?:\+|00) ?31\)? ?(?:\(0\)|0)?|31(?=\d{9}$)|0)")
FEWEST_PHONE_DIGITS = 5  # so that a postcode finds no phones


class Position(models.TextChoices):
    """How sure the position of one end of a ride is."""

    FOUND = "found", _("Found")
    APPROXIMATE = "approximate", _("Approximate")
    REVIEW = "review", _("Needs review")
    NOT_FOUND = "not_found", _("Not found")


def terms_of(booking: engine.Booking) -> str:
    """A digest of all that `Terms` holds. It is stored, so what goes into it can change only with a migration."""
    ends = []
    for end in (booking.origin, booking.destination):
        point = [round(float(value), 6) for value in end.point or ()]
        ends.append((point, end.address, end.postcode, end.place, int(end.approximate)))
    needs = [int(n) for n in (booking.arrive_by, booking.persons, booking.guide_dog, booking.front_seat, booking.solo)]
    words = [booking.id, str(booking.date), str(booking.time), str(booking.aid)]
    return f"{zlib.crc32(json.dumps([words, needs, ends]).encode()):08x}"


def _in_any(fields: Sequence[str], word: str) -> Q:
    return Q(*((f"{field}__icontains", word) for field in fields), _connector=Q.OR)


class BookingQuerySet(GuardedQuerySet["Booking"]):
    def active(self) -> Self:
        return self.filter(cancelled_at=None, erased_at=None)

    def unresolved(self) -> Self:
        return self.filter(Q(from_lat=None) | Q(to_lat=None))

    def listed_to(self, user: Any) -> Self:
        return self.visible_to(user).filter(erased_at=None)

    def search(self, text: str, fields: Sequence[str] = SEARCHED) -> Self:
        """Every word must occur in one of the fields. A phone number matches however either of the two is written."""
        dialled: F | Replace = F("phone")
        for mark in PHONE_MARKS:
            dialled = Replace(dialled, Value(mark))
        found = self.alias(dialled=dialled)
        for term in SEARCH_TERM.finditer(" ".join(text.replace("\0", "").split()[:10])):
            wanted = Q(*(_in_any(fields, word) for word in term[0].split()))
            digits = re.sub(r"\D", "", BEFORE_THE_AREA_CODE.sub("", term["phone"] or ""))
            if "phone" in fields and len(digits) >= FEWEST_PHONE_DIGITS:
                wanted |= Q(dialled__contains=digits)
            found = found.filter(wanted)
        return found

    def to_engine(self) -> list[engine.Booking]:
        return [booking.to_engine() for booking in self.order_by("pk")]


class Terms(Guarded):
    """What a route is planned for. An `Order` keeps a copy of it; a booking's other fields may change freely."""

    reference = models.CharField(_("booking number"))
    date = models.DateField(_("date"))
    time = models.TimeField(_("time"))
    arrive_by = models.BooleanField(_("the time is the latest arrival"), default=False)

    from_address = models.CharField(_("address"), blank=True)
    from_postcode = models.CharField(_("postcode"), blank=True)
    from_place = models.CharField(_("town"), blank=True)
    from_lat = models.FloatField(_("latitude"), null=True, blank=True)
    from_lon = models.FloatField(_("longitude"), null=True, blank=True)
    from_status = models.CharField(max_length=12, choices=Position, default=Position.FOUND)
    to_address = models.CharField(_("address"), blank=True)
    to_postcode = models.CharField(_("postcode"), blank=True)
    to_place = models.CharField(_("town"), blank=True)
    to_lat = models.FloatField(_("latitude"), null=True, blank=True)
    to_lon = models.FloatField(_("longitude"), null=True, blank=True)
    to_status = models.CharField(max_length=12, choices=Position, default=Position.FOUND)

    persons = models.PositiveSmallIntegerField(
        _("persons"), default=1, validators=[MinValueValidator(1), MaxValueValidator(engine.MOST_PLACES)]
    )
    aid = models.CharField(_("aid"), max_length=20, choices=AIDS, default=engine.Aid.NONE.value)
    guide_dog = models.BooleanField(_("guide dog"), default=False)
    front_seat = models.BooleanField(_("front seat"), default=False)
    solo = models.BooleanField(_("travels alone"), default=False)
    terms = models.CharField(max_length=8, editable=False)  # `terms_of` the fields above

    class Meta:
        abstract = True


class Booking(Terms):
    """A passenger's details are stored only here and in its orders, which erasure empties with it."""

    service_day = models.DateField(_("service day"), editable=False)
    passenger = models.CharField(_("passenger"), blank=True)
    phone = models.CharField(_("phone"), blank=True)
    notes = models.TextField(_("notes"), blank=True)
    passenger_id = models.CharField(_("passenger number"), blank=True)

    from_typed = models.CharField(max_length=32, blank=True, editable=False)  # a digest of the address as typed,
    to_typed = models.CharField(max_length=32, blank=True, editable=False)  # if the position was looked up
    imported = models.CharField(max_length=32, blank=True, editable=False)  # a digest of the file's row
    late = models.BooleanField(_("booked late"), default=False)
    cancelled_at = models.DateTimeField(null=True, blank=True)
    erased_at = models.DateTimeField(null=True, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)

    objects = BookingQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["service_day", "reference"], name="one_reference_a_day")]

    def __str__(self) -> str:
        return self.reference

    def save(self, **options: Any) -> None:
        self.derive()
        if options.get("update_fields"):
            options["update_fields"] = {*options["update_fields"], "service_day", "terms"}
        super().save(**options)

    def get_absolute_url(self) -> str:
        return reverse("booking", args=[self.pk])

    @classmethod
    def seen_by_firm(cls, firm_id: int) -> Q:
        stops = Stop.objects.filter(
            booking=models.OuterRef("pk"), route__subcontractor=firm_id, route__plan__status=PlanStatus.PUBLISHED
        )
        return Q(models.Exists(stops))

    @classmethod
    def from_engine(cls, booking: engine.Booking) -> Self:
        """An unsaved row that is fit for `bulk_create`."""
        row = cls()
        row.assign(booking)
        return row

    def assign(self, booking: engine.Booking) -> None:
        for name in SAME_IN_ENGINE:
            setattr(self, name, getattr(booking, name))
        self.reference, self.aid = booking.id, booking.aid.value
        self.set_location("from", booking.origin)
        self.set_location("to", booking.destination)
        self.service_day, self.terms = booking.service_day, terms_of(booking)

    def derive(self) -> None:
        """Fill the columns that follow from the others. `save` does so; call it before a bulk update."""
        booking = self.to_engine()
        self.service_day, self.terms = booking.service_day, terms_of(booking)

    def to_engine(self) -> engine.Booking:
        same = {name: getattr(self, name) for name in SAME_IN_ENGINE} | {"aid": engine.Aid(self.aid)}
        return engine.Booking(self.reference, origin=self.origin, destination=self.destination, **same)

    @property
    def origin(self) -> Location:
        return self.location("from")

    @property
    def destination(self) -> Location:
        return self.location("to")

    def location(self, side: str) -> Location:
        address, postcode, place, lat, lon = END_VALUES[side](self)
        point = None if lat is None or lon is None else Point(lat, lon)
        return Location(point, address, postcode, place, getattr(self, f"{side}_status") == Position.APPROXIMATE)

    def set_location(self, side: str, location: Location) -> None:
        values = (location.address, location.postcode, location.place, *(location.point or (None, None)))
        for part, value in zip(END_FIELDS, values, strict=True):
            setattr(self, f"{side}_{part}", value)
        status = Position.APPROXIMATE if location.approximate else Position.FOUND
        setattr(self, f"{side}_status", status if location.point else Position.NOT_FOUND)

    @property
    def needs(self) -> list[str]:
        """In words, for the driver."""
        aid = [] if self.aid == engine.Aid.NONE else [self.get_aid_display()]
        return aid + [translate(detail.label) for name, detail in engine.DETAILS.items() if getattr(self, name) is True]

    @property
    def texts(self) -> list[tuple[str, str]]:
        """The label and value of each detail that is free text."""
        return [(detail.label, getattr(self, name)) for name, detail in engine.DETAILS.items() if detail.default == ""]
