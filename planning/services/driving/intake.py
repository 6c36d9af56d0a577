"""Batches and files of actual times, on their way to `record`."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from planning.models import EventSource, Plan, Subcontractor, User
from planning.services.driving.recording import Receipt, Report, record
from routing.errors import InputError, Message, Problem
from routing.files.actuals import ACTUALS_COLUMNS, actuals_in
from routing.files.notices import Notice
from routing.files.table import parse_table
from routing.model.booking import service_day

MOST_IN_A_BATCH = 5000


class DayReport(NamedTuple):
    date: dt.date
    report: Report
    firm: Subcontractor | None = None  # whose route it is, where the sender's words tell


class FileReceipts(NamedTuple):
    receipts: list[Receipt]
    problems: list[Problem]  # for the rows that were held or refused
    notices: list[Notice]


def record_batch(items: Sequence[DayReport | Receipt], source: str, user: User) -> list[Receipt]:
    """A receipt for each item, in order. An item that could not be read comes as its own refusal."""
    if len(items) > MOST_IN_A_BATCH:
        raise InputError(Message("Send at most {most} reports at once.", most=MOST_IN_A_BATCH))
    receipts: dict[int, Receipt] = {}
    groups: dict[tuple[dt.date, Subcontractor | None], dict[int, Report]] = defaultdict(dict)
    for number, item in enumerate(items):
        if isinstance(item, Receipt):
            receipts[number] = item
        else:
            groups[item.date, user.subcontractor or item.firm][number] = item.report
    for (date, firm), reports in groups.items():
        answers = record(date, list(reports.values()), source=source, user=user, firm=firm)
        receipts.update(zip(reports, answers, strict=True))
    return [receipts[number] for number in range(len(items))]


def record_file(data: bytes, name: str, date: dt.date, user: User) -> FileReceipts:
    """A row that cannot be read refuses the file. Sending a file again changes nothing."""
    if (plan := Plan.objects.published().filter(service_day=date).first()) is None:
        raise InputError(Problem(Message("That day has not been published."), column="date"))
    table = parse_table(data, name, ACTUALS_COLUMNS)
    reading = actuals_in(table, date, plan.rules.zone)
    if reading.problems:
        raise InputError(reading.problems)
    reports = [Report(*row) for row in reading.good.values()]
    times = [time.astimezone(plan.rules.zone) for report in reports if (time := report.arrived or report.departed)]
    days = Counter(service_day(time.date(), time.time()) for time in times)
    if days and date not in days:  # or the planner would get every row to look at
        other = days.most_common(1)[0][0]
        raise InputError(Problem(Message("its times are of {other}, not of {date}", other=other, date=date), name))
    receipts = record(date, reports, source=EventSource.FILE, user=user, firm=user.subcontractor)
    problems = [table.problem(one.cause, row) for row, one in zip(reading.good, receipts, strict=True) if one.cause]
    return FileReceipts(receipts, problems, [*table.notices, *reading.notices])
