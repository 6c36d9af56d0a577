"""Reminding subcontractors to answer. Each sees it on its day page, and gets mail if it can."""

import datetime as dt
import logging
from typing import NamedTuple

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext

from planning.models import Plan, Reminder, Subcontractor, User
from planning.services.accounts.history import named, note
from planning.services.delivery.deliveries import mail_addresses
from planning.services.plans.findings.unanswered import Awaited, awaited_answers
from planning.wording import day
from routing.errors import InputError, Message

log = logging.getLogger(__name__)


class Reminded(NamedTuple):
    """By their codes."""

    mailed: list[str]
    not_mailed: list[str]


def remind(date: dt.date, user: User, firm: Subcontractor | None = None) -> Reminded:
    """One subcontractor, or all that have routes to answer. Mail goes at once, so the planner hears whom to ring."""
    plan = Plan.objects.published().filter(service_day=date).first()
    if plan is None or not (waiting := awaited_answers(plan, firm)):
        raise InputError(Message("No answer is awaited any more."))
    Reminder.objects.bulk_create(Reminder(service_day=date, subcontractor=one.firm) for one in waiting)
    note(user, Message("Reminded {firms} to answer", firms=named([one.firm.code for one in waiting])), plan=plan)
    outcome, can_mail = Reminded([], []), settings.SENDS_MAIL
    for one in waiting:
        is_mailed = False
        if can_mail and (addresses := mail_addresses(one.firm)):
            try:
                is_mailed = _mail(one, date, addresses)
            except OSError as error:
                log.warning("A reminder was not mailed: %s", error)
                can_mail = not isinstance(error, TimeoutError)  # or the planner would wait as long for each of them
        (outcome.mailed if is_mailed else outcome.not_mailed).append(one.firm.code)
    return outcome


def _mail(awaited: Awaited, date: dt.date, addresses: list[str]) -> bool:
    link = settings.PUBLIC_URL and settings.PUBLIC_URL + reverse("firm-day", args=[date])
    with translation.override(settings.LANGUAGE_CODE):  # not the language of the planner's browser
        subject = gettext("Reminder: please answer your routes for %(day)s") % {"day": day(date)}
        text = render_to_string("firm/reminder_mail.txt", {"awaited": awaited, "date": date, "link": link})
    return bool(send_mail(subject, text, None, addresses))
