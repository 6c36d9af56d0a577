from django.urls import path
from django.utils.translation import gettext_lazy as _

from planning.pages.menu import MenuItem
from planning.pages.rules import cutoff, prices, views

urlpatterns = [
    path("rules/", views.index, name="rules"),
    path("rules/add/", views.edit_rule_set, name="rule-set-add"),
    path("rules/<int:rule_set_id>/", views.edit_rule_set, name="rule-set-edit"),
    path("rules/<int:rule_set_id>/delete/", views.delete_rule_set, name="rule-set-delete"),
    path("rules/<int:rule_set_id>/news/", views.answer_rule_set_news, name="rule-set-news"),
    path("rules/prices/example/", prices.example, name="pricing-example"),
    path("rules/prices/add/", prices.edit, name="pricing-add"),
    path("rules/prices/<int:pricing_id>/", prices.edit, name="pricing-edit"),
    path("rules/prices/<int:pricing_id>/delete/", prices.delete, name="pricing-delete"),
    path("rules/history/", views.history, name="settings-history"),
    path("rules/cutoff/", cutoff.cutoff, name="cutoff"),
]
menu = [MenuItem("rules", _("Rules"), "sliders-horizontal", 40)]
