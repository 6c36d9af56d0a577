from django.urls import path
from django.utils.translation import gettext_lazy as _

from planning.menu import MenuItem
from planning.views import addresses

urlpatterns = [
    path("addresses/", addresses.queue, name="address-queue"),
    path("addresses/again/", addresses.look_up_again, name="address-again"),
    path("addresses/bookings/<int:booking_id>/", addresses.review, name="address-review"),
    path("addresses/choices/<int:choice_id>/forget/", addresses.forget, name="address-forget"),
]
menu = [MenuItem("address-queue", _("Addresses"), "map-pin", 25)]
