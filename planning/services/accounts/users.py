"""Users, their passwords, two-factor codes and tokens."""

import datetime as dt

from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode
from django_otp.plugins.otp_totp.models import TOTPDevice
from knox.models import AuthToken

from planning.models import Action, Role, User
from planning.services.accounts.audit import record
from routing.errors import InputError, Message, Problem


@transaction.atomic
def save_user(user: User, by: User | None) -> None:
    administrators = User.objects.filter(role=Role.ADMINISTRATOR, is_active=True)
    # The lock keeps two administrators from demoting each other at the same moment.
    had_one = bool(administrators.select_for_update().order_by("pk"))
    if not user.password:
        user.set_unusable_password()
    user.save()
    if had_one and not administrators.exists():
        raise InputError(Problem(Message("This is the last administrator. Appoint another one first."), column="role"))
    if not user.is_active:
        AuthToken.objects.filter(user=user).delete()
    firm, state = user.subcontractor.code if user.subcontractor else "", "" if user.is_active else "inactive"
    record(by, Action.USER, ", ".join(filter(None, [user.username, user.role, firm, state])))


def password_path(user: User) -> str:
    """Where this user can choose a password, once."""
    number = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("password_reset_confirm", args=[number, default_token_generator.make_token(user)])


def locked_out_names() -> set[str]:
    recent = AccessAttempt.objects.filter(attempt_time__gt=timezone.now() - settings.AXES_COOLOFF_TIME)
    locked = recent.filter(failures_since_start__gte=settings.AXES_FAILURE_LIMIT)
    return {name for name in locked.values_list("username", flat=True) if name}


def unlock(user: User, by: User | None) -> None:
    if AccessAttempt.objects.filter(username=user.username).delete()[0]:
        record(by, Action.UNLOCK, user.username)


def code_device(user: User) -> TOTPDevice | None:
    return TOTPDevice.objects.filter(user=user, confirmed=True).first()


@transaction.atomic
def accepts_code(device: TOTPDevice, code: str) -> bool:
    """Under a lock, so that a code counts once and every wrong one lengthens the wait."""
    locked = TOTPDevice.objects.select_for_update().filter(pk=device.pk).first()
    return locked is not None and locked.verify_token(code)


def switch_codes_off(user: User, by: User | None) -> None:
    if TOTPDevice.objects.filter(user=user).delete()[0]:
        record(by, Action.CODES_OFF, user.username)


@transaction.atomic
def make_token(user: User, days: int, by: User | None) -> str:
    """The token itself, which is known only now: the database keeps a hash."""
    stored, token = AuthToken.objects.create(user, dt.timedelta(days=days))
    record(by, Action.TOKEN_MADE, f"{user.username}, {stored.token_key}")
    return token


@transaction.atomic
def revoke_token(token: AuthToken, by: User) -> None:
    record(by, Action.TOKEN_REVOKED, f"{token.user.username}, {token.token_key}")
    token.delete()
