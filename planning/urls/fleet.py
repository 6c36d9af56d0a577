from django.urls import path
from django.utils.translation import gettext_lazy as _

from planning.menu import MenuItem
from planning.views import fleet

urlpatterns = [
    path("subcontractors/", fleet.index, name="subcontractors"),
    path("subcontractors/add/", fleet.edit, name="subcontractor-add"),
    path("subcontractors/<int:firm_id>/", fleet.detail, name="subcontractor"),
    path("subcontractors/<int:firm_id>/edit/", fleet.edit, name="subcontractor-edit"),
    path("subcontractors/<int:firm_id>/bases/add/", fleet.edit_base, name="base-add"),
    path("subcontractors/<int:firm_id>/bases/<int:base_id>/", fleet.edit_base, name="base-edit"),
    path("subcontractors/<int:firm_id>/bases/<int:base_id>/delete/", fleet.delete_base, name="base-delete"),
]
menu = [MenuItem("subcontractors", _("Subcontractors"), "car-taxi-front", 30)]
