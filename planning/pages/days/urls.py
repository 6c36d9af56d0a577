from django.urls import path
from django.utils.translation import gettext_lazy as _

from planning.pages.days import reminders, views
from planning.pages.menu import MenuItem

urlpatterns = [
    path("days/", views.calendar, name="calendar"),
    path("days/ahead/", views.ahead, name="days-ahead"),
    path("days/<date:date>/", views.day, name="day"),
    path("days/<date:date>/take-out/", views.take_out, name="day-take-out"),
    path("days/<date:date>/remind/", reminders.remind, name="day-remind"),
]
menu = [MenuItem("calendar", _("Days"), "calendar-days", 10, also=("/runs/", "/plans/", "/routes/"))]
