import base64
import secrets
import uuid

from django.db import models
from django.utils.translation import gettext_lazy as _

from planning.models.fleet import Subcontractor
from planning.models.plan import Plan
from planning.models.visibility import Guarded, GuardedQuerySet

SECRET_PREFIX = "whsec_"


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
    log = models.JSONField(default=list)  # {"at": ISO time, "outcome": text} for each attempt
    created_at = models.DateTimeField(auto_now_add=True)

    objects = GuardedQuerySet["Delivery"].as_manager()

    class Meta:
        ordering = ["-pk"]
