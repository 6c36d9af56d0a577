"""What the commands that use the database share."""

from typing import Any

from django.core.management import call_command
from django.core.management.base import CommandError
from django.db import OperationalError, connection
from django.db.migrations.loader import MigrationLoader

from planning.management.base import EngineCommand

MIGRATION_LOCK = 0x76616C7973  # any number that is ours alone


class DatabaseCommand(EngineCommand):
    """Also answers a database that is away or full with a message."""

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            return super().execute(*args, **options)
        except OperationalError as error:
            raise CommandError(f"The database cannot be used: {error}") from error


def database_name() -> str:
    settings = connection.settings_dict
    if connection.vendor == "sqlite":
        return f"the SQLite database {settings['NAME']}"
    return f"the PostgreSQL database {settings['NAME']} on {settings['HOST'] or 'this machine'}"


def bring_up_to_date() -> None:
    """Migrate. Processes that start together on PostgreSQL take turns."""
    takes_turns = connection.vendor == "postgresql"
    with connection.cursor() as cursor:
        if takes_turns:
            cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
        try:
            loader = MigrationLoader(connection)
            if any(app == "planning" for app, _ in loader.applied_migrations.keys() - loader.disk_migrations.keys()):
                raise CommandError("The database belongs to a later release of Valys. Install that release.")
            call_command("migrate", verbosity=0, skip_checks=True)
        finally:
            if takes_turns:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [MIGRATION_LOCK])
