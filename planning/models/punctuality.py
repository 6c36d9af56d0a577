from dataclasses import dataclass, fields
from typing import Self

from django.db import models
from django.db.models import Q

from planning.models.visibility import EVERY_ROW, Guarded, GuardedQuerySet


def _part(amount: float, count: float) -> float | None:
    return amount / count if count else None


@dataclass(frozen=True)
class Punctuality:
    """Sums over rides. A rate is None where nothing was reported."""

    rides: int = 0  # whose time has come
    reported: int = 0  # at the end of the ride that has a window
    late: int = 0
    late_s: int = 0
    worst_late_s: int = 0
    forecast: int = 0  # of the reported rides, those for which the plan gave a risk
    late_risk: float = 0
    timed: int = 0  # with both ends reported
    over_limit: int = 0
    timed_forecast: int = 0
    long_risk: float = 0
    no_shows: int = 0
    made_up: int = 0  # of the reported rides, those of the demo

    def __add__(self, other: Self) -> "Punctuality":
        sums = {name: getattr(self, name) + getattr(other, name) for name in SUMS}
        return Punctuality(**sums | {"worst_late_s": max(self.worst_late_s, other.worst_late_s)})

    @property
    def reported_share(self) -> float | None:
        return _part(self.reported, self.rides)

    @property
    def on_time(self) -> float | None:
        return _part(self.reported - self.late, self.reported)

    @property
    def expected_on_time(self) -> float | None:
        return _part(self.forecast - self.late_risk, self.forecast)

    @property
    def mean_late_minutes(self) -> float | None:
        return _part(self.late_s / 60, self.late)

    @property
    def worst_late_minutes(self) -> float | None:
        return self.worst_late_s / 60 if self.late else None

    @property
    def over_limit_share(self) -> float | None:
        return _part(self.over_limit, self.timed)

    @property
    def expected_over_limit(self) -> float | None:
        return _part(self.long_risk, self.timed_forecast)


SUMS = tuple(field.name for field in fields(Punctuality))


class PunctualityTally(Guarded):
    """A closed day's sums for one subcontractor and booked hour, so that a report need not read its stops."""

    service_day = models.DateField()
    subcontractor = models.ForeignKey("Subcontractor", models.CASCADE, related_name="+", db_index=False)
    hour = models.PositiveSmallIntegerField()

    # The fields of `Punctuality`.
    rides = models.IntegerField()
    reported = models.IntegerField()
    late = models.IntegerField()
    late_s = models.IntegerField()
    worst_late_s = models.IntegerField()
    forecast = models.IntegerField()
    late_risk = models.FloatField()
    timed = models.IntegerField()
    over_limit = models.IntegerField()
    timed_forecast = models.IntegerField()
    long_risk = models.FloatField()
    no_shows = models.IntegerField()
    made_up = models.IntegerField()

    objects = GuardedQuerySet["PunctualityTally"].as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["service_day", "subcontractor", "hour"], name="one_tally_an_hour")
        ]

    @classmethod
    def seen_by_manager(cls) -> Q:
        return EVERY_ROW

    @classmethod
    def seen_by_firm(cls, firm_id: int) -> Q:
        return Q(subcontractor=firm_id)
