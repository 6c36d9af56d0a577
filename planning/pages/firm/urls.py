from django.urls import path
from django.utils.translation import gettext_lazy as _

from planning.pages.firm import ahead, manifests, views
from planning.pages.menu import MenuItem
from planning.pages.reports import statements

urlpatterns = [
    path("my/routes/", views.home, name="firm-home"),
    path("my/routes/<date:date>/", views.day, name="firm-day"),
    path("my/routes/<date:date>/manifests/", manifests.of_day, name="day-manifests"),
    path("my/routes/<date:date>/download/", manifests.day_file, name="day-download"),
    path("my/routes/<int:route_id>/", views.route, name="firm-route"),
    path("my/routes/<int:route_id>/link/", views.driver_link, name="firm-driver-link"),
    path("my/plans/<int:plan_id>/accept/", views.accept_all, name="firm-accept-all"),
    path("my/plans/<int:plan_id>/reject/", views.reject_all, name="firm-reject-all"),
    path("my/ahead/", ahead.week, name="firm-ahead"),
    path("my/ahead/days-out/", ahead.days_out, name="firm-days-out"),
    path("my/ahead/vehicles/", ahead.vehicles, name="firm-vehicles"),
    path("my/ahead/<int:availability_id>/withdraw/", ahead.withdraw, name="firm-withdraw"),
    path("my/share/", statements.own_share, name="firm-share"),
    path("my/statements/", statements.own_statement, name="firm-statement"),
    path("manifests/<int:route_id>/", manifests.of_route, name="manifest"),
    path("manifests/<int:route_id>/download/", manifests.route_file, name="route-download"),
]
menu = [
    MenuItem("firm-home", _("Routes"), "route", 60, also=("/manifests/",)),
    MenuItem("firm-ahead", _("Week ahead"), "calendar-range", 61),
    MenuItem("firm-share", _("Share"), "scale", 62),
    MenuItem("firm-statement", _("Statements"), "receipt-euro", 64),
]
