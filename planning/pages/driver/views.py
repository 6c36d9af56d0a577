"""The driver's page. The link is all that a driver needs, so nothing here looks at a login or a cookie."""

import datetime as dt
import json
import re
import threading
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any
from urllib.parse import quote

from django.contrib.staticfiles.finders import find
from django.core.exceptions import BadRequest
from django.db import connection
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST, require_safe

from planning.access import EVERYONE, allow
from planning.messages import translate
from planning.models import RideOutcome
from planning.models.route import STOP_KINDS
from planning.services.delivery.driver_links import Drive, LinkState, drive_of
from planning.services.driving.recording import Report
from planning.services.driving.stops import StopKey, stop_keys
from planning.services.plans.itinerary import itinerary
from planning.wording import address
from routing.model.place import Location

MOST_TAPS = 500
BOOKING_NUMBER = re.compile(r"[^\x00\ud800-\udfff]{0,200}")  # what any database can store
NOT_FOR_DRIVERS = ("fee_cents",)
# Threads that write at once would sleep on SQLite's lock, and slow down the one that holds it.
ONE_TAP_AT_A_TIME = threading.Lock()


@allow(*EVERYONE)
@require_safe
@never_cache
def page(request: HttpRequest, token: str) -> HttpResponse:
    drive = _drive(token)
    context = {"link": drive.link, "route_html": _route_html(drive, seen=0), "status": _status(drive)}
    is_over = drive.state in (LinkState.ENDED, LinkState.WITHDRAWN)
    return HttpResponse(render_to_string("driver/page.html", context), status=410 if is_over else 200)


@allow(*EVERYONE)
@csrf_exempt
@require_POST
@never_cache
def taps(request: HttpRequest, token: str) -> HttpResponse:
    """Takes the taps that the phone has kept, if any, and answers with what is new."""
    drive = _drive(token)
    try:
        asked = json.loads(request.body)
        reports, seen = [_report(drive.link.route_code, tap) for tap in asked["taps"][:MOST_TAPS]], int(asked["seen"])
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError) as error:
        raise BadRequest from error
    receipts = []
    if reports:
        with ONE_TAP_AT_A_TIME if connection.vendor == "sqlite" else nullcontext():
            receipts = drive.take(reports)
    answer = _status(drive) | {"receipts": [{"state": one.state, "cause": translate(one.cause)} for one in receipts]}
    if answer["stamp"] != asked.get("stamp"):
        answer["html"] = _route_html(drive, seen)
    return JsonResponse(answer)


@allow(*EVERYONE)
@require_safe
def service_worker(request: HttpRequest) -> HttpResponse:
    """A browser lets it act only on the addresses beside its own, so it cannot come from /static/."""
    script = Path(str(find("js/driver_offline.js"))).read_bytes()
    return HttpResponse(script, content_type="text/javascript", headers={"Cache-Control": "no-cache"})


def _drive(token: str) -> Drive:
    if (drive := drive_of(token)) is None:
        raise Http404
    return drive


def _report(code: str, tap: dict[str, Any]) -> Report:
    time, booking = dt.datetime.fromtimestamp(round(tap["at"] / 1000), dt.UTC), tap["booking"]
    is_text = isinstance(booking, str) and BOOKING_NUMBER.fullmatch(booking)
    if not is_text or tap["kind"] not in dict(STOP_KINDS):
        raise ValueError
    if tap["what"] == "arrived":
        return Report(code, tap["kind"], booking, arrived=time)
    return Report(
        code, tap["kind"], booking, departed=time, outcome="" if tap["what"] == "left" else RideOutcome(tap["what"])
    )


def _status(drive: Drive) -> dict[str, Any]:
    """Times are in milliseconds, as a script has them."""
    is_open = drive.state == LinkState.OPEN
    return {
        "now": round(1000 * timezone.now().timestamp()),
        "ends": round(1000 * drive.ends_at.timestamp()),
        "isOpen": is_open,
        "stamp": drive.stamp,
        "reported": {_name(key): progress for key, progress in drive.reported.items()} if is_open else {},
    }


def _route_html(drive: Drive, seen: int) -> str:
    """`seen` is the last version whose changes the driver has ticked off."""
    context: dict[str, Any] = {"link": drive.link, "state": drive.state}
    if drive.state == LinkState.OPEN:
        visits = itinerary(drive.route)
        keys: Sequence[StopKey] = stop_keys([visit.stop for visit in visits])
        stops = [(visit, _name(key), _destination(visit.location)) for visit, key in zip(visits, keys, strict=True)]
        context |= {"route": drive.route, "plan": drive.route.plan, "stops": stops}
        if change := drive.change_since(seen):
            change.differences = [one for one in change.differences if one.what not in NOT_FOR_DRIVERS]
            context["changes"] = change.sentences
    return render_to_string("driver/route.html", context)


def _name(key: StopKey) -> str:
    kind, booking_id, repeat = key
    return f"{kind}:{booking_id or ''}:{repeat}"


def _destination(location: Location) -> str:
    """For a navigation app. An approximate position would lead to the middle of the town."""
    if location.point is None or location.approximate:
        return quote(address(location), safe="")
    return f"{location.point.lat:.6f},{location.point.lon:.6f}"
