from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django_otp.plugins.otp_totp.models import TOTPDevice

from planning.models import Role, User
from planning.services.accounts.users import accepts_code

LONGEST_TOKEN_DAYS = 366


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Code from your authenticator app"),
        max_length=20,
        widget=forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric", "autofocus": True}),
    )

    def __init__(self, device: TOTPDevice, data: Any) -> None:
        super().__init__(data)
        self.device = device

    def clean_code(self) -> str:
        code = "".join(self.cleaned_data["code"].split())
        if not accepts_code(self.device, code):
            raise forms.ValidationError(_("That code is wrong or has been used. Wait for the next one, and try again."))
        return code


class UserForm(forms.ModelForm):
    class Meta:
        model = User
        fields = ["username", "first_name", "last_name", "email", "role", "subcontractor", "is_active"]
        labels = {"is_active": _("May log in")}
        help_texts = {
            "username": "",
            "email": _("For a forgotten password, and for notices."),
            "subcontractor": _("Only for the role of subcontractor."),
            "is_active": _("Changing this, the role or the subcontractor ends the user's sessions and tokens."),
        }


class TwoFactorRolesForm(forms.Form):
    roles = forms.MultipleChoiceField(
        label=_("Roles that must use two-factor codes"),
        choices=Role.choices,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_(
            "Those who have no codes yet are logged out, and set them up when they log in. Tokens keep working."
        ),
    )


class TokenForm(forms.Form):
    user = forms.ModelChoiceField(User.objects.filter(is_active=True).order_by("username"), label=_("Acts as"))
    days = forms.IntegerField(label=_("Days until it expires"), min_value=1, max_value=LONGEST_TOKEN_DAYS, initial=90)
