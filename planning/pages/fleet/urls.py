from django.urls import path
from django.utils.translation import gettext_lazy as _

from planning.pages.fleet import views
from planning.pages.menu import MenuItem

urlpatterns = [
    path("subcontractors/", views.index, name="subcontractors"),
    path("subcontractors/add/", views.edit, name="subcontractor-add"),
    path("subcontractors/<int:firm_id>/", views.detail, name="subcontractor"),
    path("subcontractors/<int:firm_id>/edit/", views.edit, name="subcontractor-edit"),
    path("subcontractors/<int:firm_id>/bases/add/", views.edit_base, name="base-add"),
    path("subcontractors/<int:firm_id>/bases/<int:base_id>/", views.edit_base, name="base-edit"),
    path("subcontractors/<int:firm_id>/bases/<int:base_id>/delete/", views.delete_base, name="base-delete"),
]
menu = [MenuItem("subcontractors", _("Subcontractors"), "car-taxi-front", 30)]
