from copy import copy

import django_tables2 as tables
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from planning.access import PLANNERS, Request, allow
from planning.feedback import refusal_on, refusal_shown
from planning.models import Booking, Plan, PlanStatus
from planning.pages.saving import edit_form, once
from planning.services.bookings.clashes import clashes_of
from planning.services.bookings.forms import BookingFilter, BookingForm
from planning.services.maps.routes import booking_features
from planning.services.workflows.bookings import cancel_booking, restore_booking, save_booking
from planning.wording import address, day
from routing.model.plan import StopKind

PER_PAGE = 50
ONE_LINE = {"td": {"class": "text-nowrap"}}


class BookingTable(tables.Table):
    reference = tables.Column(_("Booking"), linkify=True, attrs=ONE_LINE)
    when = tables.Column(_("Time"), accessor="time", order_by=("service_day", "date", "time"), attrs=ONE_LINE)
    passenger = tables.Column(_("Passenger"), default="")
    origin = tables.Column(_("From"), order_by="from_place")
    destination = tables.Column(_("To"), order_by="to_place")
    marks = tables.TemplateColumn(
        template_name="bookings/marks.html", verbose_name=_("Needs and state"), orderable=False
    )

    def render_when(self, record: Booking) -> str:
        time = f"{record.time:%H:%M}"
        return f"{day(record.date)}, {gettext('by %(time)s') % {'time': time} if record.arrive_by else time}"

    def render_origin(self, record: Booking) -> str:
        return address(record.origin)

    def render_destination(self, record: Booking) -> str:
        return address(record.destination)


def _find(request: Request, booking_id: int) -> Booking:
    return get_object_or_404(Booking.objects.visible_to(request.user).filter(erased_at=None), pk=booking_id)


@allow(*PLANNERS)
def index(request: Request) -> HttpResponse:
    choices = BookingFilter(request.GET)
    bookings = choices.narrow(Booking.objects.visible_to(request.user).filter(erased_at=None))
    one_day = choices.cleaned_data.get("day")
    table = BookingTable(bookings.order_by(*(("date", "time", "pk") if one_day else ("-service_day", "-reference"))))
    tables.RequestConfig(request, paginate=False).configure(table)
    table.paginator = Paginator(table.rows, PER_PAGE)  # a table without one counts its rows by loading them all
    table.page = table.paginator.get_page(request.GET.get("page"))
    context = {"table": table, "choices": choices, "filtered": any(choices.cleaned_data.values()), "one_day": one_day}
    return render(
        request, "bookings/list.html" if request.htmx.target == "bookings" else "bookings/index.html", context
    )


@allow(*PLANNERS)
def detail(request: Request, booking_id: int) -> HttpResponse:
    booking = _find(request, booking_id)
    days = {booking.service_day, *booking.stops.values_list("route__plan__service_day", flat=True)}
    plans = Plan.objects.filter(service_day__in=days).exclude(status=PlanStatus.SUPERSEDED).order_by("-status", "pk")
    own = booking.stops.filter(kind=StopKind.PICKUP).select_related("order", "route__subcontractor")
    context = {
        "booking": booking,
        "clashes": clashes_of(booking),
        "history": booking.history.filter(service_day=booking.service_day).defer("snapshot")[:PER_PAGE],
        "features": booking_features(booking),
        "pickups": [(plan, stop) for plan in plans for stop in own.filter(route__in=plan.routes)],
        "unplanned": booking.unplanned.exclude(plan__status=PlanStatus.SUPERSEDED).select_related("plan"),
    }
    return render(request, "bookings/detail.html", context)


@allow(*PLANNERS)
@once
def edit(request: Request, booking_id: int | None = None) -> HttpResponse:
    booking = _find(request, booking_id) if booking_id is not None else None
    initial = {} if booking else {"date": request.GET.get("day")}
    before = copy(booking)
    form = edit_form(request, BookingForm, instance=booking, initial=initial)
    if form.is_valid():
        with refusal_on(form):
            saved = save_booking(form.instance, request.user, before=before)
            messages.success(request, gettext("Booking %(booking)s is saved.") % {"booking": saved})
            return redirect(saved)
    context = {
        "form": form,
        "heading": gettext("Edit booking") if booking else gettext("Add a booking"),
        "back": booking.get_absolute_url() if booking else reverse("bookings"),
    }
    return render(request, "bookings/form.html", context)


@allow(*PLANNERS)
@require_POST
def cancel(request: Request, booking_id: int) -> HttpResponse:
    booking = _find(request, booking_id)
    with refusal_shown(request):
        cancel_booking(booking, request.user)
        messages.success(request, gettext("Booking %(booking)s is cancelled.") % {"booking": booking})
    return redirect(booking)


@allow(*PLANNERS)
@require_POST
def restore(request: Request, booking_id: int) -> HttpResponse:
    booking = _find(request, booking_id)
    restore_booking(booking, request.user)
    return redirect(booking)
