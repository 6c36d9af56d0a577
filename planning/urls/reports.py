from django.urls import path
from django.utils.translation import gettext_lazy as _

from planning.menu import MenuItem
from planning.models import Role
from planning.views import reports, shares, statements

urlpatterns = [
    path("reports/", reports.overview, name="report"),
    path("reports/export/", reports.export, name="report-download"),
    path("reports/fairness/", reports.fairness, name="report-fairness"),
    path("reports/fairness/<int:firm_id>/", statements.statement, name="statement"),
    path("reports/fairness/<int:firm_id>/export/", statements.export, name="statement-download"),
    path("shares/", shares.overview, name="shares"),
    path("shares/horizon/", shares.horizon, name="share-horizon"),
    path("shares/<int:firm_id>/", shares.firm, name="firm-share-settings"),
]
menu = [
    MenuItem("shares", _("Shares"), "chart-pie", 35),
    MenuItem("report", _("Reports"), "chart-line", 50),
    MenuItem("report-fairness", _("Fairness and fees"), "scale", 51, roles=(Role.MANAGER,)),
]
