from django.urls import path
from django.utils.translation import gettext_lazy as _

from planning.menu import MenuItem
from planning.views import bookings

urlpatterns = [
    path("bookings/", bookings.index, name="bookings"),
    path("bookings/add/", bookings.edit, name="booking-add"),
    path("bookings/<int:booking_id>/", bookings.detail, name="booking"),
    path("bookings/<int:booking_id>/edit/", bookings.edit, name="booking-edit"),
    path("bookings/<int:booking_id>/cancel/", bookings.cancel, name="booking-cancel"),
    path("bookings/<int:booking_id>/restore/", bookings.restore, name="booking-restore"),
]
menu = [MenuItem("bookings", _("Bookings"), "tickets", 20)]
