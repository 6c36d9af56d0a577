import os
import sys
from argparse import ArgumentParser
from getpass import getpass
from typing import Any

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.management.base import CommandError

from planning.management.database import DatabaseCommand, bring_up_to_date
from planning.models import Role, User
from planning.services.accounts import users


class Command(DatabaseCommand):
    help = "Creates an administrator. The password is asked for, or read from VALYS_ADMIN_PASSWORD or standard input."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username", nargs="?", default="admin")
        parser.add_argument("--email", default="")
        parser.add_argument(
            "--reset",
            action="store_true",
            help="let an existing user back in as administrator: a new password, no lockout and no two-factor codes",
        )

    def handle(self, username: str, email: str, reset: bool, **options: Any) -> None:
        bring_up_to_date()
        user = User.objects.filter(username=username).first() or User(username=username)
        if user.pk and not reset:
            raise CommandError(f"The user {username} exists already. Add --reset to give it a new password.")
        user.role, user.subcontractor, user.is_active, user.is_demo = Role.ADMINISTRATOR, None, True, False
        user.email = email or user.email
        try:
            user.full_clean(exclude=["password"])
            validate_password(password := _password(), user)
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
        user.set_password(password)
        users.save_user(user, None)
        users.unlock(user, None)
        users.switch_codes_off(user, None)
        self.stdout.write(f"{username} can now log in as an administrator.")


def _password() -> str:
    if given := os.environ.get("VALYS_ADMIN_PASSWORD"):
        return given
    if not sys.stdin.isatty():
        if piped := sys.stdin.readline().rstrip("\r\n"):
            return piped
        raise CommandError("No password was given. Set VALYS_ADMIN_PASSWORD, or run this in a terminal.")
    if (password := getpass("Password: ")) != getpass("Password again: "):
        raise CommandError("The two passwords differ.")
    return password
