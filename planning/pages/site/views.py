from django.http import HttpResponse
from django.shortcuts import redirect, render

from planning.access import SIGNED_IN, Request, allow
from planning.pages.menu import menu_for


@allow(*SIGNED_IN)
def home(request: Request) -> HttpResponse:
    menu = menu_for(request.user)
    return redirect(menu[0].url) if menu else render(request, "404.html", status=404)
