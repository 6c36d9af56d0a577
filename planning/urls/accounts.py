from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path
from django.views.i18n import set_language

from planning.access import EVERYONE, allow
from planning.views import site

urlpatterns = [
    path("", site.home, name="home"),
    path("healthz", site.health, name="health"),
    path("language/", allow(*EVERYONE)(set_language), name="set_language"),
    path("accounts/login/", allow(*EVERYONE)(LoginView.as_view()), name="login"),
    path("accounts/logout/", allow(*EVERYONE)(LogoutView.as_view()), name="logout"),
]
