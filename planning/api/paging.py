"""Pages of a list that may change while it is being read."""

import json
from operator import attrgetter
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from rest_framework.exceptions import NotFound
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import remove_query_param, replace_query_param


class Pages(PageNumberPagination):
    """`next` names the page's last row, so no row is skipped when earlier ones leave the list."""

    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any] | None:
        self.order = _order_of(queryset) if isinstance(queryset, QuerySet) else []
        if self.order:
            queryset = queryset.order_by(*self.order)
        if not (self.order and "after" in request.query_params):
            self.rows: list[Any] = super().paginate_queryset(queryset, request, view) or []
            assert self.page is not None
            self.count, self.number, self.has_next = self.page.paginator.count, self.page.number, self.page.has_next()
            return self.rows
        size = self.get_page_size(request) or self.page_size
        try:
            self.number = int(request.query_params.get(self.page_query_param, 1))
            later = list(queryset.filter(_after(self.order, json.loads(request.query_params["after"])))[: size + 1])
        except (ValueError, TypeError, ValidationError, RecursionError, OverflowError):
            raise NotFound(self.invalid_page_message) from None
        self.request, self.count, self.rows, self.has_next = request, queryset.count(), later[:size], len(later) > size
        return self.rows

    def get_paginated_response(self, data: Any) -> Any:
        links = {"next": self.get_next_link(), "previous": self.get_previous_link()}
        return Response({"count": self.count, **links, "results": data})

    def get_next_link(self) -> str | None:
        if not self.has_next:
            return None
        if not self.order:
            return self._link(self.number + 1)
        last = [str(attrgetter(name.lstrip("-").replace("__", "."))(self.rows[-1])) for name in self.order]
        return replace_query_param(self._link(self.number + 1), "after", json.dumps(last, separators=(",", ":")))

    def get_previous_link(self) -> str | None:
        return self._link(self.number - 1) if self.number > 1 else None

    def _link(self, number: int) -> str:
        assert self.request is not None
        address = remove_query_param(self.request.build_absolute_uri(), "after")
        if number == 1:
            return remove_query_param(address, self.page_query_param)
        return replace_query_param(address, self.page_query_param, number)


def _order_of(rows: QuerySet[Any]) -> list[str]:
    """It ends in the id, so that no two rows tie. None of its columns may be null."""
    order: list[Any] = list(rows.query.order_by or rows.model._meta.ordering)
    return order if {"pk", "-pk"}.intersection(order) else [*order, "pk"]


def _after(order: list[str], last: list[str]) -> Q:
    later, equal = Q(pk__in=[]), Q()
    for name, value in zip(order, last, strict=True):
        if not isinstance(value, str) or not value.isprintable():
            raise ValueError("not a value from a link")
        column, beyond = name.lstrip("-"), "lt" if name.startswith("-") else "gt"
        later |= equal & Q(**{f"{column}__{beyond}": value})
        equal &= Q(**{column: value})
    return later
