"""The review queue for addresses."""

import datetime as dt
from dataclasses import replace

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext, ngettext
from django.views.decorators.http import require_POST

from planning.access import PLANNERS, Request, allow
from planning.feedback import refusal_on
from planning.models import AddressChoice, Booking, Position
from planning.pages.addresses.forms import ChoiceForm
from planning.services.bookings import address_review
from planning.services.bookings.addresses import PDOK_WHILE_WAITING_S, End, locate_again
from planning.services.maps.features import collection, marker
from routing.addresses.geocoder import open_geocoder
from routing.addresses.locate import chosen
from routing.addresses.result import Candidate

PAGE_ROWS = 25


@allow(*PLANNERS)
def queue(request: Request) -> HttpResponse:
    shown = request.GET.get("show", "")
    geocoder = open_geocoder().within(0)
    context = {"day": _day(request), "is_exact": bool(geocoder.index or geocoder.pdok)}
    if shown == "remembered":
        choices = AddressChoice.objects.visible_to(request.user).select_related("chosen_by")
        page = Paginator(choices, PAGE_ROWS).get_page(request.GET.get("page"))
        return render(request, "addresses/remembered.html", context | {"page": page, "shown": shown})
    statuses = (Position.APPROXIMATE,) if shown == "approximate" else address_review.UNRESOLVED
    waiting = Paginator(address_review.waiting(_bookings(request), statuses), PAGE_ROWS).get_page(
        request.GET.get("page")
    )
    rows = [(row, geocoder.geocode(row.location.address, row.location.postcode, row.location.place)) for row in waiting]
    return render(request, "addresses/queue.html", context | {"page": waiting, "rows": rows, "shown": shown})


@allow(*PLANNERS)
def review(request: Request, booking_id: int) -> HttpResponse:
    booking = get_object_or_404(Booking.objects.visible_to(request.user), pk=booking_id)
    end = End(booking, "to" if request.GET.get("end") == "to" else "from")
    geocoder, location, tried = open_geocoder().within(PDOK_WHILE_WAITING_S), end.location, request.GET.get("q", "")
    typed = geocoder.parse(location.address, location.postcode, location.place)
    result = geocoder.geocode(tried) if tried else geocoder.look_up(typed)
    initial = {"seen": end.typed, "remember": address_review.names_one_door(location)}
    form = ChoiceForm(request.POST or None, list(result.candidates), initial=initial)
    if form.is_valid():
        place, seen, remember = (form.cleaned_data[name] for name in ("place", "seen", "remember"))
        put = (
            chosen(typed, place) if isinstance(place, Candidate) else replace(location, point=place, approximate=False)
        )
        with refusal_on(form):
            return _go_on(request, address_review.choose(end, seen, put, request.user, remember=remember))
    pins = [
        marker(candidate.point, "candidate", id=key, label=str(number), title=candidate.label)
        for number, (key, candidate) in enumerate(form.candidates.items(), start=1)
    ]
    other = booking.location("to" if end.side == "from" else "from")
    context = {"end": end, "other": other, "form": form, "result": result, "tried": tried, "day": _day(request)}
    return render(request, "addresses/review.html", context | {"features": collection(pins)})


@allow(*PLANNERS)
@require_POST
def look_up_again(request: Request) -> HttpResponse:
    count = locate_again(_bookings(request))
    messages.info(
        request, ngettext("%(count)s address changed.", "%(count)s addresses changed.", count) % {"count": count}
    )
    return redirect(_url("address-queue", day=_day(request), show=request.GET.get("show")))


@allow(*PLANNERS)
@require_POST
def forget(request: Request, choice_id: int) -> HttpResponse:
    address_review.forget(get_object_or_404(AddressChoice.objects.visible_to(request.user), pk=choice_id), request.user)
    messages.success(
        request, gettext("The choice is forgotten. Coming bookings with that address were looked up again.")
    )
    return redirect(_url("address-queue", show="remembered"))


def _go_on(request: Request, moved: int) -> HttpResponse:
    """Straight to the next address, since a planner works through the whole queue."""
    saved = ngettext("Saved for %(count)s booking.", "Saved for %(count)s bookings.", moved)
    messages.success(request, saved % {"count": moved})
    day, shown = _day(request), request.GET.get("show")
    if not shown and (waiting := address_review.waiting(_bookings(request))):
        booking_id, side = waiting[0].ends[0]
        return redirect(_url("address-review", booking_id, end=side, day=day))
    return redirect(_url("address-queue", day=day, show=shown))


def _bookings(request: Request) -> QuerySet[Booking]:
    return address_review.upcoming(Booking.objects.visible_to(request.user), _day(request))


def _day(request: Request) -> dt.date | None:
    try:
        return dt.date.fromisoformat(request.GET.get("day", ""))
    except ValueError:
        return None


def _url(name: str, *args: int, **query: object) -> str:
    return reverse(name, args=args, query={key: str(value) for key, value in query.items() if value})
