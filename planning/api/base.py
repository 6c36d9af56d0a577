from typing import Any, cast

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers, viewsets

from planning.api.idempotency import HEADER, once_per_key
from planning.models import User
from planning.services.accounts.audit import names_a_passenger, record_api_answer
from planning.services.reports.periods import EARLIEST, LATEST, Period
from planning.services.rules.changes import changing_settings

FILE: Any = {(200, "*/*"): OpenApiTypes.BINARY}  # the answer of a download


class Endpoint(viewsets.GenericViewSet):
    """Serves the rows of `queryset` that the user may see."""

    roles: tuple[str, ...] = ()
    writers: tuple[str, ...] | None = None  # fewer roles, for all but reading
    changes_settings = False  # whether writing takes the lock on subcontractors, rules and other settings
    shows_passengers = False  # for an answer that may name one in a field not called `passenger`
    lookup_value_regex = r"[0-9]{1,18}"

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def initial(self, request: Any, *args: Any, **kwargs: Any) -> None:
        """Once the caller is known, wrap the handler that `dispatch` is about to call."""
        super().initial(request, *args, **kwargs)
        method = request.method.lower()
        if method in ("post", "patch", "put", "delete") and (handler := getattr(self, method, None)):
            if self.changes_settings:
                handler = changing_settings(self.user)(handler)
            setattr(self, method, once_per_key(handler) if request.headers.get(HEADER) else handler)

    def get_queryset(self) -> QuerySet[Any]:
        return cast(Any, super().get_queryset()).visible_to(self.request.user)

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        """Building the filters' form takes as long as a query, even when nothing is asked."""
        return super().filter_queryset(queryset) if self.request.query_params else queryset

    def finalize_response(self, request: Any, response: Any, *args: Any, **kwargs: Any) -> Any:
        shown = self.shows_passengers or names_a_passenger(getattr(response, "data", None))
        if response.status_code < 300 and shown:
            record_api_answer(request.user, f"{self.basename} {self.action}")
        return super().finalize_response(request, response, *args, **kwargs)

    def body(self, shape: type[serializers.Serializer], **options: Any) -> dict[str, Any]:
        return self._checked(shape(data=self.request.data, context=self.get_serializer_context(), **options))

    def query(self, shape: type[serializers.Serializer]) -> dict[str, Any]:
        return self._checked(shape(data=self.request.query_params.dict(), context=self.get_serializer_context()))

    def page_of(self, rows: Any, shape: type[serializers.BaseSerializer]) -> Any:
        page = self.paginate_queryset(rows)
        return self.get_paginated_response(shape(page, many=True, context=self.get_serializer_context()).data)

    @staticmethod
    def _checked(serializer: serializers.BaseSerializer) -> dict[str, Any]:
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)


class DayField(serializers.DateField):
    """A date far enough from the ends of the calendar to count on from."""

    def to_internal_value(self, value: Any) -> Any:
        date = super().to_internal_value(value)
        if not EARLIEST <= date <= LATEST:
            raise serializers.ValidationError(_("Must be from {first} to {last}.").format(first=EARLIEST, last=LATEST))
        return date


class PeriodSerializer(serializers.Serializer):
    first = DayField(help_text="The first service day.")
    last = DayField(help_text="The last service day.")

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        period = Period(values.pop("first"), values.pop("last"))
        if period.days < 1:
            raise serializers.ValidationError({"last": _("The period ends before it starts.")})
        return values | {"period": period}


class Visible(serializers.SlugRelatedField):
    """Names a row that the user may see."""

    def get_queryset(self) -> QuerySet[Any]:
        return cast(Any, super().get_queryset()).visible_to(self.context["request"].user)

    def to_internal_value(self, data: Any) -> Any:
        plain = serializers.IntegerField() if self.slug_field == "id" else serializers.CharField()
        return super().to_internal_value(cast(Any, plain).run_validation(data))
