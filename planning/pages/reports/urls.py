from django.urls import path
from django.utils.translation import gettext_lazy as _

from planning.models import Question, Role
from planning.pages.menu import MenuItem
from planning.pages.reports import punctuality, statements, views, what_if

urlpatterns = [
    path("reports/", views.overview, name="report"),
    path("reports/export/", views.export, name="report-download"),
    path(
        "reports/what-if/punctuality/", what_if.answer, {"question": Question.PUNCTUALITY}, name="what-if-punctuality"
    ),
    path("reports/what-if/electric/", what_if.answer, {"question": Question.ELECTRIC}, name="what-if-electric"),
    path("reports/energy/", views.energy, name="report-energy"),
    path("reports/punctuality/", punctuality.overview, name="report-punctuality"),
    path("my/punctuality/", punctuality.own, name="firm-punctuality"),
    path("reports/fairness/", views.fairness, name="report-fairness"),
    path("reports/fairness/<int:firm_id>/", statements.statement, name="statement"),
    path("reports/fairness/<int:firm_id>/correct/", statements.correct, name="statement-correct"),
    path("reports/fairness/<int:firm_id>/export/", statements.export, name="statement-download"),
]
menu = [
    MenuItem("report", _("Reports"), "chart-line", 50),
    MenuItem("report-punctuality", _("Punctuality"), "clock", 51, roles=(Role.MANAGER,)),
    MenuItem("report-fairness", _("Fairness and fees"), "scale", 52, roles=(Role.MANAGER,)),
    MenuItem("report-energy", _("Energy and emissions"), "leaf", 53, roles=(Role.MANAGER,)),
    MenuItem("what-if-punctuality", _("What if"), "flask-conical", 54, ("/reports/what-if/",), roles=(Role.MANAGER,)),
    MenuItem("firm-punctuality", _("Punctuality"), "clock", 63),
]
