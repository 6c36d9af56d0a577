"""Files between their upload and their import."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from django.utils import timezone

from planning.models import Upload, User
from planning.services.imports.bookings import import_booking_table
from planning.services.imports.fleet import import_fleet_table
from planning.services.imports.mappings import MappedTable, mapped, remember
from planning.services.imports.outcome import Outcome
from routing.files.booking_columns import BOOKING_COLUMNS
from routing.files.columns import Columns
from routing.files.fleet_columns import FLEET_COLUMNS
from routing.files.table import parse_table

KEPT = dt.timedelta(hours=24)  # an upload holds passengers' details


@dataclass(frozen=True)
class Kind:
    columns: Columns
    import_table: Callable[..., Outcome]


KINDS = {
    "bookings": Kind(BOOKING_COLUMNS, import_booking_table),
    "subcontractors": Kind(FLEET_COLUMNS, import_fleet_table),
}


def keep_upload(kind: str, name: str, data: bytes) -> Upload:
    """A file that is no table at all is refused at once; anything else is for the preview to show."""
    parse_table(data, name, KINDS[kind].columns)
    return Upload.objects.create(kind=kind, name=name, data=data)


def table_of(upload: Upload, keys: Sequence[str]) -> MappedTable:
    return mapped(upload.kind, parse_table(bytes(upload.data), upload.name, KINDS[upload.kind].columns), keys)


def preview(upload: Upload, source: MappedTable) -> Outcome:
    if problems := source.table.header_problems():
        return Outcome(refused=len(source.table.lines), problems=problems, notices=source.table.notices)
    return KINDS[upload.kind].import_table(source.table, dry_run=True)


def import_upload(upload: Upload, keys: Sequence[str], user: User, *, good_rows: bool) -> Outcome:
    source = table_of(upload, keys)
    source.insist_on_decisions()
    outcome = KINDS[upload.kind].import_table(source.table, user, good_rows=good_rows)
    if keys:
        remember(upload.kind, source.table)
    upload.delete()
    return outcome


def delete_old_uploads() -> None:
    Upload.objects.filter(created_at__lt=timezone.now() - KEPT).delete()
