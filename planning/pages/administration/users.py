from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Exists, OuterRef, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from django_otp.plugins.otp_totp.models import TOTPDevice

from planning.access import ADMINISTRATORS, Request, allow
from planning.feedback import refusal_on
from planning.models import Action, TwoFactorRole, User
from planning.pages.accounts.forms import TwoFactorRolesForm, UserForm
from planning.services.accounts import users
from planning.services.accounts.audit import record

SEARCHED = ("username", "first_name", "last_name", "email", "subcontractor__code", "subcontractor__name")


@allow(*ADMINISTRATORS)
def index(request: Request) -> HttpResponse:
    has_codes = Exists(TOTPDevice.objects.filter(user=OuterRef("pk"), confirmed=True))
    found = User.objects.select_related("subcontractor").annotate(has_codes=has_codes)
    if text := request.GET.get("q", "").replace("\0", "").strip():
        found = found.filter(Q(*((f"{field}__icontains", text) for field in SEARCHED), _connector=Q.OR))
    page = Paginator(found.order_by("-is_active", "role", "username"), 100).get_page(request.GET.get("page"))
    return render(request, "administration/users.html", {"page": page, "locked": users.locked_out_names()})


@allow(*ADMINISTRATORS)
def edit(request: Request, user_id: int | None = None) -> HttpResponse:
    form = UserForm(request.POST or None, instance=None if user_id is None else get_object_or_404(User, pk=user_id))
    if form.is_valid():
        with refusal_on(form):
            users.save_user(form.instance, request.user)
            if user_id is None:
                return _link_page(request, form.instance)
            messages.success(request, gettext("The user has been saved."))
            return redirect("users")
    context: dict[str, object] = {"form": form}
    if stored := User.objects.filter(pk=user_id or 0).first():
        is_locked = stored.username in users.locked_out_names()
        context |= {"stored": stored, "is_locked": is_locked, "has_codes": users.code_device(stored)}
        context["needs_codes"] = users.needs_codes(stored)
    return render(request, "administration/user.html", context)


@allow(*ADMINISTRATORS)
@require_POST
@never_cache
def help_in(request: Request, user_id: int) -> HttpResponse:
    """For a user who cannot log in."""
    user = get_object_or_404(User, pk=user_id)
    if "link" in request.POST:
        return _link_page(request, user)
    if "unlock" in request.POST:
        users.unlock(user, request.user)
        messages.success(request, gettext("The login is unlocked."))
    if "codes_off" in request.POST:
        users.switch_codes_off(user, request.user)
        messages.success(request, gettext("Two-factor codes are off."))
    return redirect("user", user.pk)


@allow(*ADMINISTRATORS)
def two_factor_roles(request: Request) -> HttpResponse:
    required = list(TwoFactorRole.objects.values_list("role", flat=True))
    form = TwoFactorRolesForm(request.POST if request.method == "POST" else None, initial={"roles": required})
    if form.is_valid():
        users.require_codes(form.cleaned_data["roles"], request.user)
        messages.success(request, gettext("The roles that need two-factor codes have been saved."))
        return redirect("users")
    context = {"form": form, "heading": gettext("Require two-factor codes"), "back": reverse("users")}
    return render(request, "form_page.html", context)


def _link_page(request: Request, user: User) -> HttpResponse:
    """The user chooses the password, so that the administrator never knows it."""
    record(request.user, Action.PASSWORD_LINK, user.username)
    path = users.password_path(user)
    link = settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)
    return render(request, "administration/password_link.html", {"stored": user, "link": link})
