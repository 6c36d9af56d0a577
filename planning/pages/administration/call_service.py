from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache

from planning.access import ADMINISTRATORS, Request, allow
from planning.feedback import refusal_on
from planning.models import CallService
from planning.services.delivery.call_service import set_call_service


class CallServiceForm(forms.Form):
    url = forms.CharField(
        label=_("Web address"),
        max_length=500,
        required=False,
        help_text=_("It gets the name, phone number and new time of each passenger to tell. Empty switches it off."),
    )
    renew = forms.BooleanField(label=_("Make a new secret"), required=False)


@allow(*ADMINISTRATORS)
@never_cache
def edit(request: Request) -> HttpResponse:
    secret, service = None, CallService.objects.first()
    form = CallServiceForm(request.POST or None, initial={"url": service.url if service else ""})
    if form.is_valid():
        with refusal_on(form):
            if not (secret := set_call_service(user=request.user, **form.cleaned_data)):
                messages.success(request, gettext("The call service is saved."))
                return redirect("webhooks")
    context = {"form": form, "heading": gettext("Call service"), "back": reverse("webhooks"), "secret": secret}
    return render(request, "telling/call_service.html", context)
