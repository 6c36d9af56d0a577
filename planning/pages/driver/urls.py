from django.urls import path

from planning.pages.driver import views

urlpatterns = [
    path("drive/offline.js", views.service_worker, name="driver-worker"),
    path("drive/<slug:token>/", views.page, name="driver"),
    path("drive/<slug:token>/taps/", views.taps, name="driver-taps"),
]
