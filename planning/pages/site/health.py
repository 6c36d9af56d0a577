from django.db import DatabaseError, InterfaceError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.cache import never_cache
from huey.contrib.djhuey import HUEY

from planning.access import EVERYONE, allow
from planning.models import Worker


@allow(*EVERYONE)
@never_cache
def health(request: HttpRequest) -> HttpResponse:
    """503 only without the database: with no worker the routes can still be fetched, so a balancer should go on."""
    try:
        parts = {"database": "ok", "worker": "ok" if Worker.alive().exists() else "failing"}
    except (DatabaseError, InterfaceError):
        parts = {"database": "failing", "worker": "unknown"}
    try:
        HUEY.pending_count()
        parts["queue"] = "ok"
    except Exception:  # each kind of queue has errors of its own
        parts["queue"] = "failing"
    if parts["database"] != "ok":
        return JsonResponse({"status": "failing", **parts}, status=503)
    return JsonResponse({"status": "ok" if set(parts.values()) == {"ok"} else "degraded", **parts})
