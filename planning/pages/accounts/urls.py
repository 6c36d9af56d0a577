from django.contrib.auth.views import LogoutView
from django.urls import path

from planning.access import EVERYONE, SIGNED_IN, allow
from planning.pages.accounts import views

anyone = allow(*EVERYONE)

urlpatterns = [
    path("accounts/login/", anyone(views.Login.as_view()), name="login"),
    path("accounts/login/code/", views.login_code, name="login_code"),
    path("accounts/logout/", anyone(LogoutView.as_view()), name="logout"),
    path("accounts/two-factor/", views.two_factor, name="two_factor"),
    path("accounts/password/", allow(*SIGNED_IN)(views.ChangePassword.as_view()), name="password_change"),
    path("accounts/reset/", anyone(views.ForgottenPassword.as_view()), name="password_reset"),
    path("accounts/reset/<uidb64>/<token>/", anyone(views.ChoosePassword.as_view()), name="password_reset_confirm"),
]
