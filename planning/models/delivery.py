import base64
import datetime as dt
import secrets
import uuid
from typing import Self

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext_lazy as _

from planning.models.fleet import Subcontractor
from planning.models.plan import Plan
from planning.models.visibility import Guarded, GuardedQuerySet

SECRET_PREFIX = "whsec_"
OVERDUE_AFTER = dt.timedelta(minutes=5)


def new_secret() -> str:
    return SECRET_PREFIX + base64.b64encode(secrets.token_bytes(32)).decode()


class WebhookFormat(models.TextChoices):
    JSON = "json", "JSON"
    SUTI = "suti", "SUTI"


class Webhook(Guarded):
    """Where a firm's own software takes its routes."""

    subcontractor = models.OneToOneField(Subcontractor, models.CASCADE, related_name="webhook")
    url = models.CharField(_("address"), max_length=500)
    format = models.CharField(_("format"), max_length=4, choices=WebhookFormat, default=WebhookFormat.JSON)
    secret = models.CharField(default=new_secret, editable=False)

    objects = GuardedQuerySet["Webhook"].as_manager()

    class Meta:
        ordering = ["subcontractor__code"]


class Channel(models.TextChoices):
    MAIL = "mail", _("E-mail")
    WEBHOOK = "webhook", _("Webhook")


class DeliveryState(models.TextChoices):
    WAITING = "waiting", _("Waiting")
    DELIVERED = "delivered", _("Delivered")
    FAILED = "failed", _("Failed")
    REPLACED = "replaced", _("Replaced by a newer one")


class DeliveryQuerySet(GuardedQuerySet["Delivery"]):
    def overtaken(self) -> Self:
        return self.filter(Exists(_same_line().filter(pk__gt=OuterRef("pk"))))

    def newest(self) -> Self:
        """The last of each day to each subcontractor by each channel."""
        return self.exclude(Exists(_same_line().filter(pk__gt=OuterRef("pk"))))

    def while_none_is_being_sent(self, now: dt.datetime) -> Self:
        return self.exclude(Exists(_same_line().filter(sending_until__gt=now)))

    def failing(self, now: dt.datetime) -> Self:
        """Those that leave a subcontractor behind: they were not taken, or no worker has tried them."""
        is_stuck = ~Q(log=[]) | Q(due_at__lt=now - OVERDUE_AFTER)
        is_wanted = Q(channel=Channel.MAIL) | Q(subcontractor__webhook__isnull=False)
        return self.filter(Q(state=DeliveryState.FAILED) | Q(is_stuck, state=DeliveryState.WAITING), is_wanted).newest()


def _same_line() -> models.QuerySet["Delivery"]:
    names = ("subcontractor", "channel", "plan__service_day")
    return Delivery.objects.filter(**{name: OuterRef(name) for name in names})


class Delivery(Guarded):
    """One version on its way to one firm. The content is made when it is sent, so no passenger is stored here."""

    message_id = models.UUIDField(default=uuid.uuid4, editable=False)
    plan = models.ForeignKey(Plan, models.CASCADE, related_name="deliveries")
    subcontractor = models.ForeignKey(Subcontractor, models.CASCADE, related_name="deliveries")
    channel = models.CharField(max_length=10, choices=Channel)
    since = models.PositiveIntegerField(null=True)  # the version that it goes on from; set at the first attempt
    state = models.CharField(max_length=10, choices=DeliveryState, default=DeliveryState.WAITING, db_index=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    due_at = models.DateTimeField()
    sending_until = models.DateTimeField(null=True)  # during an attempt: when its worker counts as dead
    log = models.JSONField(default=list)  # {"at": ISO time, "outcome": text} for each attempt
    created_at = models.DateTimeField(auto_now_add=True)

    objects = DeliveryQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]


class Holding(models.TextChoices):
    HELD = "held"
    DOUBTFUL = "doubtful"  # its order or its cancellation went out, and no good answer came back
    CANCELLED = "cancelled"


class SentRoute(models.Model):
    """A route that went to a subcontractor's webhook. It points at no plan, since a restore may take that plan away."""

    subcontractor = models.ForeignKey(Subcontractor, models.CASCADE, related_name="+", db_index=False)
    service_day = models.DateField()
    code = models.CharField()
    fingerprint = models.CharField(max_length=16)
    order_id = models.CharField()  # its `idOrder` in SUTI
    holding = models.CharField(max_length=10, choices=Holding, default=Holding.DOUBTFUL)
    message_id = models.UUIDField(null=True)  # of the delivery that orders it, while that may still succeed

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["service_day", "subcontractor", "order_id"], name="one_order_an_id")
        ]


class Reminder(models.Model):
    """A planner has asked a subcontractor to answer a day's routes."""

    service_day = models.DateField(db_index=True)
    subcontractor = models.ForeignKey(Subcontractor, models.CASCADE, related_name="+", db_index=False)
    at = models.DateTimeField(auto_now_add=True)
