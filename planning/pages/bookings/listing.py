"""The list of bookings, and what is done to several at once."""

from contextlib import suppress

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from planning.access import PLANNERS, Request, allow
from planning.download import download
from planning.feedback import refusal_shown
from planning.messages import Conflict
from planning.models import Booking
from planning.services.bookings.export import bookings_workbook
from planning.services.bookings.forms import BookingFilter
from planning.services.bookings.pickups import planned_pickups
from planning.services.workflows.bookings import cancel_booking, restore_booking

PER_PAGE = 50
COLUMNS = {  # heading, and the fields that it sorts by
    "reference": (_("Booking"), ("reference",)),
    "passenger": (_("Passenger"), ("passenger",)),
    "when": (_("Booked for"), ("service_day", "date", "time")),
    "pickup": (_("Planned pickup"), ()),
    "origin": (_("From"), ("from_place",)),
    "destination": (_("To"), ("to_place",)),
    "marks": (_("Needs and state"), ()),
}


@allow(*PLANNERS)
def index(request: Request) -> HttpResponse:
    choices = BookingFilter(request.GET)
    page = Paginator(_listed(request, choices), PER_PAGE).get_page(request.GET.get("page"))
    pickups = planned_pickups(page)
    context = {
        "columns": [(key, f"-{key}", heading, bool(fields)) for key, (heading, fields) in COLUMNS.items()],
        "page": page,
        "rows": [(booking, pickups.get(booking.pk)) for booking in page],
        "choices": choices,
        "filtered": any(choices.cleaned_data.values()),
        "one_day": choices.cleaned_data.get("day"),
    }
    return render(
        request, "bookings/list.html" if request.htmx.target == "bookings" else "bookings/index.html", context
    )


@allow(*PLANNERS)
def export(request: Request) -> HttpResponse:
    """All that the list's filters leave, in its order."""
    return _download(request, _listed(request, BookingFilter(request.GET)))


@allow(*PLANNERS)
@require_POST
def act_on_several(request: Request) -> HttpResponse:
    numbers = [number for number in request.POST.getlist("booking") if number.isdecimal() and len(number) < 18]
    chosen = Booking.objects.listed_to(request.user).filter(pk__in=numbers).order_by("date", "time", "pk")
    action = request.POST.get("action")
    if not chosen:
        messages.error(request, gettext("Tick one or more bookings first."))
    elif action == "export":
        return _download(request, chosen)
    elif action == "cancel":
        going = list(chosen.active())
        for booking in going:
            with suppress(Conflict):  # a colleague has just cancelled it
                cancel_booking(booking, request.user)
        done = ngettext("%(count)s booking is cancelled.", "%(count)s bookings are cancelled.", len(going))
        messages.success(request, done % {"count": len(going)})
    elif action == "restore":
        cancelled = list(chosen.exclude(cancelled_at=None))
        for booking in cancelled:
            restore_booking(booking, request.user)
        done = ngettext("%(count)s booking is restored.", "%(count)s bookings are restored.", len(cancelled))
        messages.success(request, done % {"count": len(cancelled)})
    return _back_to_the_list(request)


def _listed(request: Request, choices: BookingFilter) -> QuerySet[Booking]:
    bookings, sort = choices.narrow(Booking.objects.listed_to(request.user)), request.GET.get("sort", "")
    _heading, fields = COLUMNS.get(sort.removeprefix("-"), ("", ()))
    usual = ("date", "time", "pk") if choices.cleaned_data.get("day") else ("-service_day", "-reference")
    return bookings.order_by(*(f"-{field}" if sort.startswith("-") else field for field in fields), *usual)


def _download(request: Request, bookings: QuerySet[Booking]) -> HttpResponse:
    with refusal_shown(request):
        return download(bookings_workbook(bookings, request.user), "bookings", "xlsx")
    return _back_to_the_list(request)


def _back_to_the_list(request: Request) -> HttpResponse:
    return redirect(reverse("bookings", query=request.GET))
