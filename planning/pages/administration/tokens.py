from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.timezone import now
from django.utils.translation import gettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from knox.models import AuthToken

from planning.access import ADMINISTRATORS, Request, allow
from planning.pages.accounts.forms import TokenForm
from planning.services.accounts import users


@allow(*ADMINISTRATORS)
@never_cache
def index(request: Request) -> HttpResponse:
    form, made = TokenForm(request.POST or None), None
    if form.is_valid():
        made, form = users.make_token(by=request.user, **form.cleaned_data), TokenForm()
    tokens = AuthToken.objects.select_related("user").order_by("expiry", "pk")
    page = Paginator(tokens, 100).get_page(request.GET.get("page"))
    return render(request, "administration/tokens.html", {"form": form, "made": made, "page": page, "now": now()})


@allow(*ADMINISTRATORS)
@require_POST
def revoke(request: Request) -> HttpResponse:
    digest = request.POST.get("digest", "").replace("\0", "")
    users.revoke_token(get_object_or_404(AuthToken, pk=digest), request.user)
    messages.success(request, gettext("The token no longer works."))
    return redirect("tokens")
