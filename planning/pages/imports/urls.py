from django.urls import path

from planning.pages.imports import views

BOOKINGS, SUBCONTRACTORS = {"kind": "bookings"}, {"kind": "subcontractors"}

urlpatterns = [
    path("bookings/import/", views.upload, BOOKINGS, name="import-bookings"),
    path("bookings/import/template.xlsx", views.template, BOOKINGS, name="bookings-template"),
    path("subcontractors/import/", views.upload, SUBCONTRACTORS, name="import-subcontractors"),
    path("subcontractors/import/template.xlsx", views.template, SUBCONTRACTORS, name="subcontractors-template"),
    path("uploads/<int:upload_id>/", views.preview, name="import-preview"),
    path("uploads/<int:upload_id>/refused.xlsx", views.refused_rows, name="import-refused"),
    path("uploads/<int:upload_id>/discard/", views.discard, name="import-discard"),
]
