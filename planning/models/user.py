from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    ADMINISTRATOR = "administrator", _("Administrator")
    PLANNER = "planner", _("Planner")
    MANAGER = "manager", _("Manager")
    SUBCONTRACTOR = "subcontractor", _("Subcontractor")


PLANNERS = (Role.ADMINISTRATOR, Role.PLANNER)  # an administrator may do all that a planner may


class User(AbstractUser):
    role = models.CharField(_("role"), max_length=20, choices=Role)
    subcontractor = models.ForeignKey(
        "Subcontractor", models.PROTECT, null=True, blank=True, related_name="users", verbose_name=_("subcontractor")
    )
    is_demo = models.BooleanField(default=False, editable=False)
    session_round = models.PositiveIntegerField(default=0, editable=False)  # raising it ends the user's sessions

    class Meta:
        constraints = [
            models.CheckConstraint(
                name="only_subcontractors_have_a_firm",
                condition=models.Q(role=Role.SUBCONTRACTOR, subcontractor__isnull=False)
                | (~models.Q(role=Role.SUBCONTRACTOR) & models.Q(subcontractor__isnull=True)),
                violation_error_message=_("A subcontractor's login needs a firm, and other logins have none."),
            )
        ]

    @property
    def is_planner(self) -> bool:
        return self.role in PLANNERS

    @property
    def access(self) -> tuple[str, int | None, bool]:
        """All that decides what this user may see."""
        return self.role, self.subcontractor_id, self.is_active

    def get_session_auth_hash(self) -> str:
        of_password = super().get_session_auth_hash()
        if not self.session_round:  # as in the sessions of earlier releases
            return of_password
        return salted_hmac("session round", f"{of_password} {self.session_round}", algorithm="sha256").hexdigest()


class TwoFactorRole(models.Model):
    """A role whose users must log in with two-factor codes."""

    role = models.CharField(primary_key=True, max_length=20, choices=Role)
