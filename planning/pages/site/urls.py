from django.urls import path
from django.views.i18n import set_language

from planning.access import EVERYONE, allow
from planning.pages.site import health, live, views

urlpatterns = [
    path("", views.home, name="home"),
    path("live/", live.live, name="live"),
    path("healthz", health.health, name="health"),
    path("language/", allow(*EVERYONE)(set_language), name="set_language"),
]
