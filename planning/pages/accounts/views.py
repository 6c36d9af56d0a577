"""Logging in, and what users manage about their own login."""

import time
from base64 import b32encode
from typing import Any

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth import views as stock
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django_otp.plugins.otp_totp.models import TOTPDevice

from planning.access import EVERYONE, SIGNED_IN, Request, allow
from planning.models import User
from planning.pages.accounts.forms import CodeForm
from planning.services.accounts import users
from planning.services.accounts.password_mail import mail_password_links

AWAITING_CODE = "awaiting_code"
CODE_WITHIN_S = 300
SET_UP_WITHIN_S = 900  # an app may have to be installed first


class Login(stock.LoginView):
    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        user: Any = form.get_user()
        if not (users.code_device(user) or users.needs_codes(user)):
            return super().form_valid(form)
        self.request.session.cycle_key()
        self.request.session[AWAITING_CODE] = {
            "user": user.pk,
            "password": user.get_session_auth_hash(),
            "backend": user.backend,
            "until": time.time() + (CODE_WITHIN_S if users.code_device(user) else SET_UP_WITHIN_S),
            "next": self.get_success_url(),
        }
        return redirect("login_code")


@allow(*EVERYONE)
@never_cache
def login_code(request: Request) -> HttpResponse:
    """The second step. Until it succeeds the session has no user, so no other page needs to know about codes."""
    awaited = request.session.get(AWAITING_CODE, {})
    user = User.objects.filter(pk=awaited.get("user"), is_active=True).first()
    still_holds = user and awaited["until"] > time.time() and awaited["password"] == user.get_session_auth_hash()
    if not (user and still_holds):
        return redirect("login")
    device = users.code_device(user)
    if not (device or users.needs_codes(user)):
        return redirect("login")
    form = CodeForm(device or users.new_code_device(user), request.POST or None)
    if form.is_valid():
        users.switch_codes_on(form.device)
        del request.session[AWAITING_CODE]
        auth.login(request, user, awaited["backend"])
        return redirect(awaited["next"])
    return render(request, "accounts/code.html", {"form": form, **_pairing(form.device)})


@allow(*SIGNED_IN)
@never_cache
def two_factor(request: Request) -> HttpResponse:
    """Switching the codes on and switching them off both take a right code."""
    device = users.code_device(request.user) or users.new_code_device(request.user)
    form, is_required = CodeForm(device, request.POST or None), users.needs_codes(request.user)
    if form.is_valid():
        if not device.confirmed:
            users.switch_codes_on(device)
            messages.success(request, gettext("Two-factor codes are on. You will need one at each login."))
        elif is_required:
            users.switch_codes_off(request.user, request.user)
            messages.success(request, gettext("Log in again to set up your new phone."))
        else:
            users.switch_codes_off(request.user, request.user)
            messages.success(request, gettext("Two-factor codes are off."))
        return redirect("home")
    context = {"form": form, "is_on": device.confirmed, "is_required": is_required, **_pairing(device)}
    return render(request, "accounts/two_factor.html", context)


def _pairing(device: TOTPDevice) -> dict[str, str]:
    """What an authenticator app needs. It is never shown again once the device is in use."""
    if device.confirmed:
        return {}
    return {"pairing_address": device.config_url, "key": b32encode(device.bin_key).decode()}


class ChangePassword(SuccessMessageMixin, stock.PasswordChangeView):
    template_name = "form_page.html"
    extra_context = {"heading": _("Change your password")}
    success_url = reverse_lazy("home")
    success_message = _("Your password has been changed.")


class ForgottenPassword(stock.PasswordResetView):
    template_name = "accounts/forgotten.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(sends_mail=settings.SENDS_MAIL, **context)

    def form_valid(self, form: Any) -> HttpResponse:
        # Queued for known and unknown addresses alike, so that the time taken does not tell them apart.
        users = User.objects.filter(email__iexact=form.cleaned_data["email"], is_active=True)
        site = settings.PUBLIC_URL or self.request.build_absolute_uri("/").rstrip("/")
        mail_password_links(list(users.values_list("pk", flat=True)), site, self.request.LANGUAGE_CODE)
        messages.success(self.request, gettext("If that address belongs to a login, a link is on its way to it."))
        return redirect("login")


class ChoosePassword(SuccessMessageMixin, stock.PasswordResetConfirmView):
    template_name = "accounts/choose_password.html"
    success_url = reverse_lazy("login")
    success_message = _("Your password has been set. You can log in now.")

    def form_valid(self, form: Any) -> HttpResponse:
        users.unlock(form.user, form.user)
        return super().form_valid(form)
