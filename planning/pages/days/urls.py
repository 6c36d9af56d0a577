from django.urls import path
from django.utils.translation import gettext_lazy as _

from planning.pages.days import views
from planning.pages.menu import MenuItem

urlpatterns = [
    path("days/", views.calendar, name="calendar"),
    path("days/ahead/", views.ahead, name="days-ahead"),
    path("days/<date:date>/", views.day, name="day"),
    path("days/<date:date>/take-out/", views.take_out, name="day-take-out"),
]
menu = [MenuItem("calendar", _("Days"), "calendar-days", 10, also=("/runs/", "/plans/", "/routes/"))]
