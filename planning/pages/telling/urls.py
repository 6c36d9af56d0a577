from django.urls import path

from planning.pages.telling import views

urlpatterns = [
    path("days/<date:date>/tell/", views.index, name="to-tell"),
    path("days/<date:date>/tell/count/", views.count, name="to-tell-count"),
    path("days/<date:date>/tell/download/", views.export, name="to-tell-download"),
    path("days/<date:date>/tell/settings/", views.settings, name="to-tell-settings"),
    path("bookings/<int:booking_id>/told/", views.tick, name="booking-told"),
]
