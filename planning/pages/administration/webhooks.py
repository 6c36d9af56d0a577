from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from planning.access import ADMINISTRATORS, Request, allow
from planning.feedback import refusal_on
from planning.models import Channel, Delivery, Webhook
from planning.pages.administration.forms import WebhookForm
from planning.services.delivery.webhooks import remove_webhook, set_webhook

PER_PAGE = 25


@allow(*ADMINISTRATORS)
@never_cache
def index(request: Request) -> HttpResponse:
    form, secret = WebhookForm(request.POST or None), ""
    if form.is_valid():
        with refusal_on(form):
            webhook, is_new = set_webhook(user=request.user, **form.cleaned_data)
            messages.success(request, _("The webhook is saved. It gets the open days now, and then each new version."))
            form, secret = WebhookForm(), webhook.secret if is_new else ""
    sent = Delivery.objects.visible_to(request.user).filter(channel=Channel.WEBHOOK)
    context = {
        "form": form,
        "secret": secret,
        "webhooks": Webhook.objects.visible_to(request.user).select_related("subcontractor"),
        "page": Paginator(sent.select_related("plan", "subcontractor"), PER_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "administration/webhooks.html", context)


@allow(*ADMINISTRATORS)
@require_POST
def remove(request: Request, webhook_id: int) -> HttpResponse:
    remove_webhook(get_object_or_404(Webhook.objects.visible_to(request.user), pk=webhook_id), request.user)
    messages.success(request, _("The webhook is removed."))
    return redirect("webhooks")
