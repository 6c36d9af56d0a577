from django.urls import path
from django.utils.translation import gettext_lazy as _

from planning.pages.menu import MenuItem
from planning.pages.shares import availability, views

urlpatterns = [
    path("shares/", views.overview, name="shares"),
    path("shares/availability/", availability.index, name="availability"),
    path("shares/availability/<int:availability_id>/", availability.answer, name="availability-answer"),
    path("shares/horizon/", views.horizon, name="share-horizon"),
    path("shares/<int:firm_id>/", views.firm, name="firm-share-settings"),
]
menu = [MenuItem("shares", _("Shares"), "chart-pie", 35)]
