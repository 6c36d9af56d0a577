from django.urls import path
from django.utils.translation import gettext_lazy as _

from planning.pages.addresses import views
from planning.pages.menu import MenuItem

urlpatterns = [
    path("addresses/", views.queue, name="address-queue"),
    path("addresses/again/", views.look_up_again, name="address-again"),
    path("addresses/bookings/<int:booking_id>/", views.review, name="address-review"),
    path("addresses/choices/<int:choice_id>/forget/", views.forget, name="address-forget"),
]
menu = [MenuItem("address-queue", _("Addresses"), "map-pin", 25)]
