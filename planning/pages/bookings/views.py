import datetime as dt
from copy import copy

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.views.decorators.http import require_POST

from planning.access import PLANNERS, Request, allow
from planning.feedback import refusal_on, refusal_shown
from planning.messages import translate
from planning.models import Booking, Plan, PlanStatus
from planning.pages.bookings.forms import DeskForm, ReturnForm, copied_from
from planning.pages.saving import edit_form, once
from planning.services.bookings import completion
from planning.services.bookings.clashes import clashes_of
from planning.services.bookings.copies import booked_return, return_of
from planning.services.maps.routes import booking_features
from planning.services.workflows.bookings import cancel_booking, restore_booking, save_booking
from planning.wording import day
from routing.errors import InputError
from routing.files.moments import YEARS
from routing.model.booking import LONGEST_PARTS
from routing.model.plan import StopKind

MOST_HISTORY = 50


def _find(request: Request, booking_id: int) -> Booking:
    return get_object_or_404(Booking.objects.listed_to(request.user), pk=booking_id)


@allow(*PLANNERS)
def detail(request: Request, booking_id: int) -> HttpResponse:
    booking = _find(request, booking_id)
    days = {booking.service_day, *booking.stops.values_list("route__plan__service_day", flat=True)}
    plans = Plan.objects.filter(service_day__in=days).exclude(status=PlanStatus.SUPERSEDED).order_by("-status", "pk")
    own = booking.stops.filter(kind=StopKind.PICKUP).select_related("order", "route__subcontractor")
    history = booking.history.filter(service_day=booking.service_day).defer("snapshot")
    context = {
        "booking": booking,
        "clashes": clashes_of(booking),
        "history": Paginator(history, MOST_HISTORY).get_page(request.GET.get("page")),
        "features": booking_features(booking),
        "pickups": [(plan, stop) for plan in plans for stop in own.filter(route__in=plan.routes)],
        "unplanned": booking.unplanned.exclude(plan__status=PlanStatus.SUPERSEDED).select_related("plan"),
    }
    return render(request, "bookings/detail.html", context)


@allow(*PLANNERS)
@once
def edit(request: Request, booking_id: int | None = None) -> HttpResponse:
    return _form_page(request, _find(request, booking_id) if booking_id is not None else None)


@allow(*PLANNERS)
@once
def copy_booking(request: Request, booking_id: int) -> HttpResponse:
    return _form_page(request, None, original=_find(request, booking_id))


def _form_page(request: Request, booking: Booking | None, original: Booking | None = None) -> HttpResponse:
    initial = {} if booking else copied_from(original) if original else {"date": request.GET.get("day")}
    before = copy(booking)
    form = edit_form(request, DeskForm, instance=booking, initial=initial)
    if form.is_valid():
        with refusal_on(form):
            saved = save_booking(form.booking(), request.user, before=before)
            messages.success(request, gettext("Booking %(booking)s is saved.") % {"booking": saved})
            if form.return_at:
                _add_return(request, saved, form.return_at)
            return redirect(saved)
    shown = booking or original
    context = {
        "form": form,
        "heading": gettext("Edit booking") if booking else gettext("Add a booking"),
        "back": shown.get_absolute_url() if shown else reverse("bookings"),
    }
    return render(request, "bookings/form.html", context)


@allow(*PLANNERS)
@require_POST
@once
def add_return(request: Request, booking_id: int) -> HttpResponse:
    outward, form = _find(request, booking_id), ReturnForm(request.POST)
    if not form.is_valid() or form.cleaned_data["date"].year not in YEARS:
        messages.error(request, gettext("Give the date and the time of the return."))
        return redirect(outward)
    return redirect(_add_return(request, outward, form.moment(outward)) or outward)


def _add_return(request: Request, outward: Booking, moment: dt.datetime) -> Booking | None:
    try:
        back = save_booking(return_of(outward, moment), request.user)
    except InputError as error:
        causes = "; ".join(translate(problem.cause) for problem in error.problems)
        messages.error(request, gettext("No return is booked: %(cause)s.") % {"cause": causes})
        return None
    words = {"booking": back, "day": day(back.date), "time": f"{back.time:%H:%M}"}
    messages.success(request, gettext("The return %(booking)s is booked for %(day)s, %(time)s.") % words)
    return back


@allow(*PLANNERS)
def passengers(request: Request) -> HttpResponse:
    return _suggest(completion.earlier_passengers(Booking.objects.listed_to(request.user), _typed(request, "q")))


@allow(*PLANNERS)
def addresses(request: Request) -> HttpResponse:
    side, bookings = "to" if request.GET.get("end") == "to" else "from", Booking.objects.listed_to(request.user)
    return _suggest(completion.addresses(bookings, _typed(request, "q"), _typed(request, "town"), side))


def _typed(request: Request, name: str) -> str:
    return request.GET.get(name, "").replace("\0", "")[: LONGEST_PARTS["address"]]


def _suggest(suggestions: list[completion.Suggestion]) -> HttpResponse:
    return JsonResponse({"results": [each._asdict() for each in suggestions]}, headers={"Cache-Control": "no-store"})


@allow(*PLANNERS)
@require_POST
def cancel(request: Request, booking_id: int) -> HttpResponse:
    booking = _find(request, booking_id)
    with refusal_shown(request):
        cancel_booking(booking, request.user)
        messages.success(request, gettext("Booking %(booking)s is cancelled.") % {"booking": booking})
        if back := booked_return(booking):
            messages.warning(request, gettext("Its return %(booking)s is still booked.") % {"booking": back})
    return redirect(booking)


@allow(*PLANNERS)
@require_POST
def restore(request: Request, booking_id: int) -> HttpResponse:
    booking = _find(request, booking_id)
    restore_booking(booking, request.user)
    return redirect(booking)
