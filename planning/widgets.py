from django import forms
from django_bootstrap5 import renderers


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__({"min": "2000-01-01", "max": "2099-12-31"}, format="%Y-%m-%d")


class TimeInput(forms.TimeInput):
    input_type = "time"

    def __init__(self) -> None:
        super().__init__(format="%H:%M")


class FieldRenderer(renderers.FieldRenderer):
    def get_server_side_validation_classes(self) -> str:
        """No green tick on the other fields: the file that was just refused would get one too."""
        return "is-invalid" if self.field_errors else ""
