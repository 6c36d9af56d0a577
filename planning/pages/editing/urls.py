from django.urls import path

from planning.pages.editing import views

urlpatterns = [
    path("plans/<int:plan_id>/edit/", views.edit, name="plan-edit"),
    path("plans/<int:plan_id>/rides/<int:booking_id>/", views.ride, name="plan-ride"),
    path("plans/<int:plan_id>/offers/", views.offers, name="plan-offers"),
    path("plans/<int:plan_id>/late/", views.late, name="plan-late"),
    path("plans/<int:plan_id>/pin/", views.pin, name="plan-pin"),
    path("plans/<int:plan_id>/undo/", views.undo, name="plan-undo"),
    path("plans/<int:plan_id>/improve/", views.improve, name="plan-improve"),
    path("plans/<int:plan_id>/normal-rules/", views.plan_normally, name="plan-normally"),
]
