from django.urls import path
from django.utils.translation import gettext_lazy as _

from planning.consumers import RunConsumer
from planning.menu import MenuItem
from planning.views import days, runs

urlpatterns = [
    path("days/", days.calendar, name="calendar"),
    path("days/<date:date>/", days.day, name="day"),
    path("runs/<int:run_id>/", runs.run, name="run"),
    path("runs/<int:run_id>/stop/", runs.stop, name="run-stop"),
    path("runs/<int:run_id>/cancel/", runs.cancel, name="run-cancel"),
]
websocket_urlpatterns = [path("ws/runs/<int:run_id>/", RunConsumer.as_asgi(), name="run-socket")]
menu = [MenuItem("calendar", _("Days"), "calendar-days", 10, also=("/runs/", "/plans/", "/routes/"))]
