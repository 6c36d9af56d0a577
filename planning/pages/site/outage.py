import logging

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext

RETRY_AFTER_S = 30

log = logging.getLogger(__name__)


class DatabaseOutage(MiddlewareMixin):
    """Answers 503 when the database is away, locked or full, so that software knows to try again."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, OperationalError | InterfaceError):
            return None
        log.error("The database cannot be used", exc_info=error)
        detail = gettext("The database cannot be used at the moment. Try again in a little while.")
        headers = {"Retry-After": str(RETRY_AFTER_S)}
        if request.path.startswith("/api/"):
            return JsonResponse({"detail": detail}, status=503, headers=headers)
        # Without the request, since the menu would ask the database who the user is.
        return HttpResponse(render_to_string("500.html", {"detail": detail}), status=503, headers=headers)
