from django.contrib.auth.views import LogoutView
from django.urls import path
from django.views.i18n import set_language

from planning.access import EVERYONE, SIGNED_IN, allow
from planning.views import accounts, health, site

anyone = allow(*EVERYONE)

urlpatterns = [
    path("", site.home, name="home"),
    path("healthz", health.health, name="health"),
    path("language/", anyone(set_language), name="set_language"),
    path("accounts/login/", anyone(accounts.Login.as_view()), name="login"),
    path("accounts/login/code/", accounts.login_code, name="login_code"),
    path("accounts/logout/", anyone(LogoutView.as_view()), name="logout"),
    path("accounts/two-factor/", accounts.two_factor, name="two_factor"),
    path("accounts/password/", allow(*SIGNED_IN)(accounts.ChangePassword.as_view()), name="password_change"),
    path("accounts/reset/", anyone(accounts.ForgottenPassword.as_view()), name="password_reset"),
    path("accounts/reset/<uidb64>/<token>/", anyone(accounts.ChoosePassword.as_view()), name="password_reset_confirm"),
]
