from django.urls import path
from django.utils.translation import gettext_lazy as _

from planning.pages.menu import MenuItem
from planning.pages.roads import views

urlpatterns = [
    path("roads/", views.closures, name="closures"),
    path("roads/stretch.json", views.stretch, name="road-stretch"),
    path("roads/<int:closure_id>/lift/", views.lift, name="closure-lift"),
    path("roads/speeds/", views.speeds, name="speeds"),
    path("roads/history/", views.history, name="roads-history"),
]
menu = [MenuItem("closures", _("Roads"), "construction", 45)]
