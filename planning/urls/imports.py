from django.urls import path

from planning.views import imports

BOOKINGS, SUBCONTRACTORS = {"kind": "bookings"}, {"kind": "subcontractors"}

urlpatterns = [
    path("bookings/import/", imports.upload, BOOKINGS, name="import-bookings"),
    path("bookings/import/template.xlsx", imports.template, BOOKINGS, name="bookings-template"),
    path("subcontractors/import/", imports.upload, SUBCONTRACTORS, name="import-subcontractors"),
    path("subcontractors/import/template.xlsx", imports.template, SUBCONTRACTORS, name="subcontractors-template"),
    path("uploads/<int:upload_id>/", imports.preview, name="import-preview"),
    path("uploads/<int:upload_id>/refused.xlsx", imports.refused_rows, name="import-refused"),
    path("uploads/<int:upload_id>/discard/", imports.discard, name="import-discard"),
]
