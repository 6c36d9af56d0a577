from django.urls import path
from django.utils.translation import gettext_lazy as _

from planning.pages.bookings import listing, views
from planning.pages.menu import MenuItem

urlpatterns = [
    path("bookings/", listing.index, name="bookings"),
    path("bookings/export/", listing.export, name="bookings-export"),
    path("bookings/several/", listing.act_on_several, name="bookings-several"),
    path("bookings/passengers/", views.passengers, name="booking-passengers"),
    path("bookings/addresses/", views.addresses, name="booking-addresses"),
    path("bookings/add/", views.edit, name="booking-add"),
    path("bookings/<int:booking_id>/", views.detail, name="booking"),
    path("bookings/<int:booking_id>/edit/", views.edit, name="booking-edit"),
    path("bookings/<int:booking_id>/copy/", views.copy_booking, name="booking-copy"),
    path("bookings/<int:booking_id>/return/", views.add_return, name="booking-return"),
    path("bookings/<int:booking_id>/cancel/", views.cancel, name="booking-cancel"),
    path("bookings/<int:booking_id>/restore/", views.restore, name="booking-restore"),
]
menu = [MenuItem("bookings", _("Bookings"), "tickets", 20)]
