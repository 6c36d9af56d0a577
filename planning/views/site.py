from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from planning.access import EVERYONE, SIGNED_IN, Request, allow
from planning.menu import menu_for
from planning.models import Run


@allow(*SIGNED_IN)
def home(request: Request) -> HttpResponse:
    menu = menu_for(request.user)
    return redirect(menu[0].url) if menu else render(request, "404.html", status=404)


@allow(*EVERYONE)
@never_cache
def health(request: HttpRequest) -> HttpResponse:
    try:
        Run.objects.exists()
    except DatabaseError:
        return JsonResponse({"status": "failing", "database": "failing"}, status=503)
    return JsonResponse({"status": "ok", "database": "ok"})
