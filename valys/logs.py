"""One JSON object a line, with no personal data.

What a user typed can turn up in a path, a query or an exception's message. So a request is logged by its URL pattern
and its user's number, and an exception by its type and where it was raised.
"""

import datetime as dt
import json
import logging
import time
import traceback
from collections.abc import Callable
from typing import Any

from django.db import OperationalError
from django.http import HttpRequest, HttpResponseBase

log = logging.getLogger("valys.request")


def configuration(level: str) -> dict[str, Any]:
    own = {"level": level.upper()}
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"json": {"()": JsonFormatter}},
        "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "json"}},
        "root": {"handlers": ["console"], "level": "WARNING"},
        "loggers": {
            "valys": own,
            "planning": own,
            "django": {"handlers": [], "level": "ERROR"},
            "axes": {"level": "CRITICAL"},  # it names users and their addresses
        },
    }


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry: dict[str, Any] = {
            "time": dt.datetime.fromtimestamp(record.created, dt.UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "process": record.process,
            **getattr(record, "facts", {}),
        }
        if isinstance(request := getattr(record, "request", None), HttpRequest):  # Django's message has the path
            entry |= {"message": "A request failed", **_facts_of(request)}
        else:
            entry["message"] = _message_of(record)
        if record.exc_info and (error := record.exc_info[1]):
            frames = traceback.extract_tb(error.__traceback__)
            entry |= {"error": cause_of(error), "trace": [f"{at.filename}:{at.lineno} {at.name}" for at in frames]}
        return json.dumps(entry, default=str)


def cause_of(error: BaseException) -> str:
    """The type, and the words only where they come from the system and not from the data."""
    words = ""
    if isinstance(error, OSError):
        words = error.strerror or ""
    elif isinstance(error, OperationalError):
        words = str(error).partition("\n")[0]
    return f"{type(error).__name__}: {words}" if words else type(error).__name__


def log_requests(respond: Callable[[HttpRequest], HttpResponseBase]) -> Callable[[HttpRequest], HttpResponseBase]:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        began = time.monotonic()
        response = respond(request)
        facts = {"status": response.status_code, "ms": round(1000 * (time.monotonic() - began))}
        log.info("request", extra={"facts": _facts_of(request) | facts})
        return response

    return middleware


def _facts_of(request: HttpRequest) -> dict[str, Any]:
    # Not by way of `request.user`, which would ask a database that may be the very thing that failed.
    users = getattr(request, "_cached_user", None), getattr(getattr(request, "auth", None), "user", None)
    return {
        "method": request.method,
        "route": request.resolver_match.route if request.resolver_match else None,
        "user": next((user.pk for user in users if user is not None and user.pk), None),
    }


def _message_of(record: logging.LogRecord) -> str:
    if isinstance(record.msg, BaseException):
        return cause_of(record.msg)
    if isinstance(record.args, tuple) and record.args:
        return str(record.msg) % tuple(cause_of(arg) if isinstance(arg, BaseException) else arg for arg in record.args)
    return record.getMessage()
