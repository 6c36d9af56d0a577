from collections import defaultdict
from typing import Any

from django import forms
from django.core.validators import MaxLengthValidator
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from planning.models import Booking, Position
from planning.models.booking import AIDS, END_FIELDS, SIDES, TYPED_FIELDS, BookingQuerySet
from planning.widgets import DateInput, TimeInput
from routing.model.booking import DETAILS, LONGEST_ID, LONGEST_PARTS

LONGEST = {name: detail.most for name, detail in DETAILS.items() if detail.default == ""}
LONGEST |= {f"{side}_{part}": most for side in SIDES for part, most in LONGEST_PARTS.items()}
STATES = {
    "active": (_("Not cancelled"), Q(cancelled_at=None)),
    "cancelled": (_("Cancelled"), Q(cancelled_at__isnull=False)),
    "late": (_("Booked late"), Q(late=True)),
    "unresolved": (_("Address not resolved"), Q(from_lat=None) | Q(to_lat=None)),
    "approximate": (_("Approximate"), Q(from_status=Position.APPROXIMATE) | Q(to_status=Position.APPROXIMATE)),
}


class BookingForm(forms.ModelForm):
    """Checks each field. `services.bookings.save_booking` checks the whole, and stores it."""

    reference = forms.CharField(
        label=_("Booking number"), required=False, max_length=LONGEST_ID, help_text=_("Leave it empty to get one.")
    )
    arrive_by = forms.TypedChoiceField(
        label=_("The time is"),
        choices=[(False, _("the pickup")), (True, _("the latest arrival"))],
        coerce=lambda choice: choice == "True",
        empty_value=False,  # type: ignore[arg-type]
        required=False,
    )

    class Meta:
        model = Booking
        fields = TYPED_FIELDS
        widgets = {"date": DateInput(), "time": TimeInput(), "notes": forms.Textarea({"rows": 2})}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name, most in LONGEST.items():
            stored = getattr(self.instance, name)  # a longer text that is stored must not block other changes
            self.fields[name].validators.append(MaxLengthValidator(max(most, len(stored))))

    def details(self) -> dict[str, list[forms.BoundField]]:
        """By the name of their widget, which says where on the page they stand."""
        by_widget = defaultdict(list)
        for name in DETAILS:
            by_widget[self[name].widget_type].append(self[name])
        return by_widget

    def ends(self) -> list[dict[str, Any]]:
        headings = {"from": _("From"), "to": _("To")}
        return [
            {"heading": heading, **{part: self[f"{end}_{part}"] for part in END_FIELDS}}
            for end, heading in headings.items()
        ]


class BookingFilter(forms.Form):
    q = forms.CharField(required=False, max_length=200)
    day = forms.DateField(required=False, widget=DateInput())
    aid = forms.ChoiceField(required=False, choices=[("", _("Any aid")), *AIDS])
    state = forms.ChoiceField(
        required=False, choices=[("", _("Any state")), *((key, label) for key, (label, _rows) in STATES.items())]
    )

    def narrow(self, bookings: BookingQuerySet) -> QuerySet[Booking]:
        self.is_valid()
        chosen = self.cleaned_data
        if chosen.get("day"):
            bookings = bookings.filter(service_day=chosen["day"])
        if chosen.get("aid"):
            bookings = bookings.filter(aid=chosen["aid"])
        if chosen.get("state"):
            bookings = bookings.filter(STATES[chosen["state"]][1])
        return bookings.search(chosen.get("q", ""))
