from django.urls import path
from django.utils.translation import gettext_lazy as _

from planning.pages.bookings import views
from planning.pages.menu import MenuItem

urlpatterns = [
    path("bookings/", views.index, name="bookings"),
    path("bookings/add/", views.edit, name="booking-add"),
    path("bookings/<int:booking_id>/", views.detail, name="booking"),
    path("bookings/<int:booking_id>/edit/", views.edit, name="booking-edit"),
    path("bookings/<int:booking_id>/cancel/", views.cancel, name="booking-cancel"),
    path("bookings/<int:booking_id>/restore/", views.restore, name="booking-restore"),
]
menu = [MenuItem("bookings", _("Bookings"), "tickets", 20)]
