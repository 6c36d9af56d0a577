from django.db import models
from django.utils.translation import gettext_lazy as _


class Action(models.TextChoices):
    EXPORT = "export", _("Exported passengers' details")
    ERASE = "erase", _("Erased a passenger")
    EXPIRE = "expire", _("Erased expired details")
    RETENTION = "retention", _("Set the retention period")
    BACKUP = "backup", _("Made a backup")
    RESTORE = "restore", _("Restored a backup")
    DEFAULT_MAP = "default_map", _("Chose the default map")
    USER = "user", _("Saved a user")
    PASSWORD_LINK = "password_link", _("Made a password link")
    UNLOCK = "unlock", _("Lifted a lockout")
    CODES_OFF = "codes_off", _("Switched two-factor codes off")
    CODES_REQUIRED = "codes_required", _("Set which roles need two-factor codes")
    TOKEN_MADE = "token_made", _("Made a token")
    TOKEN_REVOKED = "token_revoked", _("Revoked a token")
    WEBHOOK = "webhook", _("Set a webhook")
    WEBHOOK_REMOVED = "webhook_removed", _("Removed a webhook")


class AuditEntry(models.Model):
    """An act that touches privacy or access. It outlives erasure, so it never names a passenger."""

    at = models.DateTimeField(auto_now_add=True)
    username = models.CharField(blank=True)  # as it was then; empty for a command or a background job
    action = models.CharField(max_length=20, choices=Action)
    subject = models.CharField(blank=True)
    bookings = models.PositiveIntegerField(null=True, blank=True)
