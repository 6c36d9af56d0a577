"""Files between their upload and their import."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from django.utils import timezone

from planning.models import Upload
from planning.services.imports.bookings import import_booking_table
from planning.services.imports.fleet import import_fleet_table
from planning.services.imports.outcome import Outcome
from routing.files.booking_columns import BOOKING_COLUMNS
from routing.files.columns import Columns
from routing.files.fleet import FLEET_COLUMNS
from routing.files.table import Table, parse_table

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


def table_of(upload: Upload, keys: Sequence[str]) -> Table:
    table = parse_table(bytes(upload.data), upload.name, KINDS[upload.kind].columns)
    return table.with_keys(keys) if keys else table


def preview(upload: Upload, table: Table) -> Outcome:
    if problems := table.header_problems():
        return Outcome(refused=len(table.lines), problems=problems)
    return KINDS[upload.kind].import_table(table, dry_run=True)


def import_upload(upload: Upload, keys: Sequence[str], *, good_rows: bool) -> Outcome:
    outcome = KINDS[upload.kind].import_table(table_of(upload, keys), good_rows=good_rows)
    upload.delete()
    return outcome


def delete_old_uploads() -> None:
    Upload.objects.filter(created_at__lt=timezone.now() - KEPT).delete()
