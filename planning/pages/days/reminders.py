import datetime as dt

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from planning.access import PLANNERS, Request, allow
from planning.feedback import refusal_shown
from planning.models import Subcontractor
from planning.services.delivery import reminders


@allow(*PLANNERS)
@require_POST
def remind(request: Request, date: dt.date) -> HttpResponse:
    code = request.POST.get("firm", "").replace("\0", "")
    with refusal_shown(request):
        outcome = reminders.remind(date, request.user, get_object_or_404(Subcontractor, code=code) if code else None)
        if outcome.mailed:
            messages.success(request, _("Reminded by e-mail: %(firms)s.") % {"firms": ", ".join(outcome.mailed)})
        if outcome.not_mailed:
            text = _("No e-mail could be sent to %(firms)s. They see the reminder only when they log in, so ring them.")
            messages.warning(request, text % {"firms": ", ".join(outcome.not_mailed)})
    back = request.POST.get("next", "")
    return (
        redirect(back)
        if back.startswith("/") and url_has_allowed_host_and_scheme(back, None)
        else redirect("day", date)
    )
