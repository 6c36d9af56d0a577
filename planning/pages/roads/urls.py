from django.urls import path
from django.utils.translation import gettext_lazy as _

from planning.pages.menu import MenuItem
from planning.pages.roads import chargers, learning, traffic, views

urlpatterns = [
    path("roads/", views.closures, name="closures"),
    path("roads/stretch.json", views.stretch, name="road-stretch"),
    path("roads/find.json", views.find, name="road-find"),
    path("roads/<int:closure_id>/lift/", views.lift, name="closure-lift"),
    path("roads/speeds/", views.speeds, name="speeds"),
    path("roads/traffic/", traffic.index, name="traffic"),
    path("roads/traffic/add/", traffic.edit, name="traffic-add"),
    path("roads/traffic/learn/", learning.learn, name="traffic-learn"),
    path("roads/traffic/export/", traffic.export, name="traffic-standard-download"),
    path("roads/traffic/<int:traffic_id>/", traffic.edit, name="traffic-edit"),
    path("roads/traffic/<int:traffic_id>/export/", traffic.export, name="traffic-download"),
    path("roads/traffic/<int:traffic_id>/delete/", traffic.delete, name="traffic-delete"),
    path("roads/chargers/", chargers.index, name="chargers"),
    path("roads/chargers/<int:charger_id>/switch/", chargers.switch, name="charger-switch"),
    path("roads/history/", views.history, name="roads-history"),
]
menu = [MenuItem("closures", _("Roads"), "construction", 45)]
