from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from planning.models.delivery import new_secret
from planning.models.visibility import Guarded, GuardedQuerySet


class TellingSettings(Guarded):
    """At most one row."""

    minutes = models.PositiveSmallIntegerField(
        _("minutes that a pickup may move untold"),
        default=10,
        validators=[MinValueValidator(1), MaxValueValidator(240)],
    )

    objects = GuardedQuerySet["TellingSettings"].as_manager()

    @classmethod
    def current(cls) -> "TellingSettings":
        return cls.objects.first() or cls(pk=1)


class CallService(models.Model):
    """The webhook of the planning centre's own call or text service. At most one row."""

    url = models.CharField(max_length=500)
    secret = models.CharField(default=new_secret, editable=False)
    sending_until = models.DateTimeField(null=True)  # during a call: when its worker counts as dead
    calls_taken = models.PositiveIntegerField(default=0)
    failure = models.CharField(blank=True)  # of the last call


class ToldTime(Guarded):
    """The pickup time that a passenger last heard. With no row, it is the one that was first published."""

    booking = models.ForeignKey("Booking", models.CASCADE, related_name="told_times")
    service_day = models.DateField(db_index=True)
    time = models.DateTimeField()
    told_at = models.DateTimeField(null=True)  # none until somebody ticks it off
    username = models.CharField(blank=True)
    sent_time = models.DateTimeField(null=True)  # the last that the call service has taken since then

    objects = GuardedQuerySet["ToldTime"].as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["booking", "service_day"], name="one_told_time_a_day")]
