"""What holds for every endpoint: who may call it, how lists are paged, and how a refusal reads."""

from typing import IO, Any

from rest_framework import status
from rest_framework.exceptions import ParseError
from rest_framework.pagination import PageNumberPagination
from rest_framework.parsers import JSONParser
from rest_framework.permissions import BasePermission
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import STRANGER, role_of
from planning.messages import Conflict, describe, translate
from routing.errors import InputError

DEEPEST_JSON = 20


def roles_for(view: Any, method: str) -> tuple[str, ...]:
    """A view states `roles`, and may narrow them with `writers` for all but reading."""
    writers = getattr(view, "writers", None)
    return view.roles if writers is None or method in ("GET", "HEAD", "OPTIONS") else writers


class StatedRoles(BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        roles = roles_for(view, request.method or "")
        return STRANGER in roles or role_of(request.user) in roles


class Pages(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


class ShallowJSONParser(JSONParser):
    """Refuses nesting that would overflow the stack, here or in whatever reads the body next."""

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        try:
            body = super().parse(stream, media_type, parser_context)
        except RecursionError:
            raise ParseError("The JSON is nested too deeply.") from None
        level: list[Any] = [body]
        for _ in range(DEEPEST_JSON):
            containers = (item.values() if isinstance(item, dict) else item for item in level if _nests(item))
            level = [item for container in containers for item in container]
        if level:
            raise ParseError("The JSON is nested too deeply.")
        return body


def _nests(value: object) -> bool:
    return isinstance(value, dict | list)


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
