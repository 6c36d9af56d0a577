"""Users, their passwords, two-factor codes and tokens."""

import datetime as dt
from collections.abc import Collection

from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.db import transaction
from django.db.models import F, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode
from django_otp.plugins.otp_totp.models import TOTPDevice
from knox.models import AuthToken

from planning.models import Action, Role, TwoFactorRole, User
from planning.services.accounts.audit import record
from routing.errors import InputError, Message, Problem


@transaction.atomic
def save_user(user: User, by: User | None) -> None:
    administrators = User.objects.filter(role=Role.ADMINISTRATOR, is_active=True)
    # The lock keeps two administrators from demoting each other at the same moment.
    had_one = bool(administrators.select_for_update().order_by("pk"))
    if not user.password:
        user.set_unusable_password()
    if stored := User.objects.select_for_update().filter(pk=user.pk).first():
        user.session_round = stored.session_round
        if stored.access != user.access or not user.is_active:
            user.session_round += 1
            AuthToken.objects.filter(user=user).delete()
    user.save()
    if had_one and not administrators.exists():
        raise InputError(Problem(Message("This is the last administrator. Appoint another one first."), column="role"))
    firm, state = user.subcontractor.code if user.subcontractor else "", "" if user.is_active else "inactive"
    record(by, Action.USER, ", ".join(filter(None, [user.username, user.role, firm, state])))


def end_sessions(users: QuerySet[User]) -> None:
    users.update(session_round=F("session_round") + 1)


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


def needs_codes(user: User) -> bool:
    return TwoFactorRole.objects.filter(role=user.role).exists()


@transaction.atomic
def require_codes(roles: Collection[str], by: User | None) -> None:
    """Users of these roles who have no codes yet are logged out, and set them up at their next login."""
    TwoFactorRole.objects.exclude(role__in=roles).delete()
    TwoFactorRole.objects.bulk_create([TwoFactorRole(role=role) for role in roles], ignore_conflicts=True)
    with_codes = TOTPDevice.objects.filter(confirmed=True).values("user")
    end_sessions(User.objects.filter(role__in=roles).exclude(pk__in=with_codes))
    record(by, Action.CODES_REQUIRED, ", ".join(sorted(roles)))


def new_code_device(user: User) -> TOTPDevice:
    """It counts once the user has given a code from it."""
    return TOTPDevice.objects.get_or_create(user=user, confirmed=False, name="app")[0]


def switch_codes_on(device: TOTPDevice) -> None:
    TOTPDevice.objects.filter(pk=device.pk).update(confirmed=True)


@transaction.atomic
def switch_codes_off(user: User, by: User | None) -> None:
    if TOTPDevice.objects.filter(user=user).delete()[0]:
        record(by, Action.CODES_OFF, user.username)
        if needs_codes(user):
            end_sessions(User.objects.filter(pk=user.pk))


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
