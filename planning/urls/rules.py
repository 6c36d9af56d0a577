from django.urls import path
from django.utils.translation import gettext_lazy as _

from planning.menu import MenuItem
from planning.views import rules

urlpatterns = [
    path("rules/", rules.index, name="rules"),
    path("rules/add/", rules.edit_rule_set, name="rule-set-add"),
    path("rules/<int:rule_set_id>/", rules.edit_rule_set, name="rule-set-edit"),
    path("rules/<int:rule_set_id>/delete/", rules.delete_rule_set, name="rule-set-delete"),
    path("rules/prices/add/", rules.edit_pricing, name="pricing-add"),
    path("rules/prices/<int:pricing_id>/", rules.edit_pricing, name="pricing-edit"),
    path("rules/prices/<int:pricing_id>/delete/", rules.delete_pricing, name="pricing-delete"),
]
menu = [MenuItem("rules", _("Rules"), "sliders-horizontal", 40)]
