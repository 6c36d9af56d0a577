from django import forms
from django.utils.translation import gettext_lazy as _

from planning.models import Subcontractor, WebhookFormat


class WebhookForm(forms.Form):
    firm = forms.ModelChoiceField(Subcontractor.objects.filter(active=True), label=_("Subcontractor"))
    url = forms.CharField(label=_("Address"), max_length=500, widget=forms.URLInput)
    format = forms.ChoiceField(label=_("Format"), choices=WebhookFormat.choices)
    renew = forms.BooleanField(label=_("Make a new secret, if the firm already has one"), required=False)
