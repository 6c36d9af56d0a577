from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render

from planning.access import ADMINISTRATORS, Request, allow
from planning.models import Action, AuditEntry


@allow(*ADMINISTRATORS)
def index(request: Request) -> HttpResponse:
    entries = AuditEntry.objects.order_by("-pk")
    if (action := request.GET.get("action")) in Action.values:
        entries = entries.filter(action=action)
    if username := request.GET.get("user", "").replace("\0", "").strip():
        entries = entries.filter(username__iexact=username)
    page = Paginator(entries, 100).get_page(request.GET.get("page"))
    return render(request, "administration/record.html", {"page": page, "actions": Action.choices})
