from typing import Any

from django.db import IntegrityError, transaction
from django.forms import ModelForm
from rest_framework import mixins, status
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from planning.api.base import Endpoint
from planning.messages import Conflict
from routing.errors import Message


class Editable(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    """Rows that can be added and changed. The page's form judges the values, so that both refuse the same."""

    form_class: type[ModelForm]

    def create(self, request: Request) -> Response:
        """Add one."""
        return self._write(None, status.HTTP_201_CREATED)

    def partial_update(self, request: Request, pk: str) -> Response:
        """Change the fields that are given."""
        return self._write(self.get_object(), status.HTTP_200_OK)

    def store(self, row: Any, values: dict[str, Any]) -> Any:
        return self.checked_form(row, values).save()

    def checked_form(self, row: Any, values: dict[str, Any]) -> ModelForm:
        present = {field.name: field.initial for field in self.form_class(instance=row)}
        form = self.form_class(present | values, instance=row)
        if not form.is_valid():
            causes: dict[str, Any] = {name: list(errors) for name, errors in form.errors.items()}
            raise ValidationError({name.replace("__all__", "non_field_errors"): causes[name] for name in causes})
        return form

    def _write(self, row: Any, code: int) -> Response:
        values = self._checked(self.get_serializer(row, data=self.request.data, partial=row is not None))
        try:
            with transaction.atomic():
                saved = self.store(row, values)
        except IntegrityError as error:
            raise Conflict(Message("Somebody else has just saved the same.")) from error
        return Response(self.get_serializer(saved).data, code)
