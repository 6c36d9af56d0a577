from typing import Any

from django.forms import ModelForm
from django.utils.translation import gettext as _
from rest_framework import mixins, status
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from planning.api.base import Endpoint

LONGEST_NAME = 100


class Editable(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    """Rows that can be added and changed. The page's form judges the values, so that both refuse the same."""

    form_class: type[ModelForm]
    changes_settings = True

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
        shape = self.get_serializer(row, data=self.request.data, partial=row is not None)
        stored = self.store(row, self._checked(shape))
        answer = dict(self.get_serializer(stored).data)
        if warnings := [*self._warnings(shape, answer), *self.warnings_about(stored)]:
            answer["warnings"] = [*answer.get("warnings", ()), *warnings]
        return Response(answer, code)

    def _warnings(self, shape: Any, answer: dict[str, Any]) -> list[str]:
        """A read-only field may be sent back as it was read."""
        warnings = self.doubts(shape.validated_data)
        sent: Any = self.request.data  # an object, or the serializer would have refused it
        for name, value in sent.items():
            if name not in shape.fields:
                warnings.append(self.unknown_field_warning(name[:LONGEST_NAME]))
            elif shape.fields[name].read_only and value != answer.get(name):
                warnings.append(_("{field} cannot be set, and was ignored.").format(field=name))
        return warnings

    def warnings_about(self, row: Any) -> list[str]:
        return []

    def doubts(self, values: dict[str, Any]) -> list[str]:
        """About values that were saved, but that the page would have questioned."""
        return []

    def unknown_field_warning(self, name: str) -> str:
        return _("{field} is not a field, and was ignored.").format(field=name)
