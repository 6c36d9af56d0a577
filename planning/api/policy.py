"""What holds for every endpoint: who may call it, how lists are paged, and how a refusal reads."""

import re
from typing import IO, Any

from django.utils.translation import gettext_lazy as _
from rest_framework import status
from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser
from rest_framework.permissions import BasePermission
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import STRANGER, role_of
from planning.messages import Conflict, describe, translate
from routing.errors import InputError

DEEPEST_JSON = 20
TOO_DEEP = _("The JSON is nested too deeply.")
LARGEST_NUMBER = 10**18
NOT_TEXT = re.compile(r"[\x00\ud800-\udfff]")


def roles_for(view: Any, method: str) -> tuple[str, ...]:
    """A view states `roles`, and may narrow them with `writers` for all but reading."""
    writers = getattr(view, "writers", None)
    return view.roles if writers is None or method in ("GET", "HEAD", "OPTIONS") else writers


class StatedRoles(BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        roles = roles_for(view, request.method or "")
        return STRANGER in roles or role_of(request.user) in roles


class StorableJSONParser(JSONParser):
    """Refuses what is valid JSON, but would overflow the stack or a number, or be refused by a database."""

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        try:
            body = super().parse(stream, media_type, {"encoding": "utf-8"})
        except RecursionError:
            raise ParseError(TOO_DEEP) from None
        _check_storable(body, DEEPEST_JSON)
        return body


def _check_storable(value: Any, levels_left: int) -> None:
    if not levels_left:
        raise ParseError(TOO_DEEP)
    if isinstance(value, dict | list):
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            _check_storable(item, levels_left - 1)
    elif isinstance(value, str) and NOT_TEXT.search(value):
        raise ParseError(_("The JSON holds a zero byte or half a character."))
    elif isinstance(value, int | float) and abs(value) > LARGEST_NUMBER:
        raise ParseError(_("The JSON holds a number that is too large."))


def explain_refusal(error: Exception, context: dict[str, Any]) -> Response | None:
    """A service's refusal reads like a serializer's: messages by field."""
    from rest_framework.views import exception_handler  # that module reads the settings that name this one

    if isinstance(error, Conflict):
        return Response({"detail": " ".join(map(describe, error.problems))}, status.HTTP_409_CONFLICT)
    if isinstance(error, InputError):
        by_field: dict[str, list[str]] = {}
        for problem in error.problems:
            if problem.column and not problem.file:
                by_field.setdefault(problem.column, []).append(translate(problem.cause))
            else:
                by_field.setdefault("non_field_errors", []).append(describe(problem))
        return Response(by_field, status.HTTP_400_BAD_REQUEST)
    return exception_handler(error, context)
