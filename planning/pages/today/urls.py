from django.urls import path
from django.utils.translation import gettext_lazy as _

from planning.access import FIRMS, PLANNERS
from planning.pages.menu import MenuItem
from planning.pages.today import actuals, upload, views

urlpatterns = [
    path("today/", views.today, name="today"),
    path("today/upload/", upload.upload, name="actuals-upload"),
    path("routes/<int:route_id>/actuals/", actuals.route_times, name="route-actuals"),
    path("events/<int:event_id>/", actuals.route_of_event, name="event-route"),
    path("events/<int:event_id>/settle/", actuals.settle_event, name="event-settle"),
]
menu = [
    MenuItem("today", _("Today"), "radio", 12, roles=PLANNERS),
    MenuItem("today", _("Today"), "radio", 61, roles=FIRMS),
]
