"""What the installation keeps about itself."""

import datetime as dt

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

WORKER_SILENT_AFTER = dt.timedelta(seconds=60)


class Retention(models.Model):
    """How long passengers' details are kept. There is at most one row."""

    days = models.PositiveSmallIntegerField(
        _("days after the ride"), default=90, validators=[MinValueValidator(1), MaxValueValidator(3650)]
    )

    @classmethod
    def current(cls) -> "Retention":
        return cls.objects.first() or cls(pk=1)


class Worker(models.Model):
    """A worker process's last sign of life."""

    name = models.CharField(primary_key=True)
    seen_at = models.DateTimeField()
    memory_bytes = models.BigIntegerField(default=0)  # of its machine

    @classmethod
    def alive(cls) -> models.QuerySet["Worker"]:
        return cls.objects.filter(seen_at__gt=timezone.now() - WORKER_SILENT_AFTER)


class UsedNumbers(models.Model):
    """How far a day's numbers may have gone in work that a restore took away."""

    service_day = models.DateField(primary_key=True)
    version = models.PositiveIntegerField()
    route = models.PositiveIntegerField()


class Checkpoint(models.Model):
    """The best plan of a run so far. It is in the database, so that a worker on any machine can go on from it."""

    run = models.OneToOneField("Run", models.CASCADE, primary_key=True, related_name="checkpoint")
    plan = models.BinaryField()  # a compressed plan file
    done = models.FloatField()  # the part of the run's search that led to it
