from django.urls import path
from rest_framework.routers import SimpleRouter

from planning.api.reports import corrections, forecast, reports, what_if

router = SimpleRouter()
router.register("api/reports", reports.Reports, "api-report")
router.register("api/corrections", corrections.Corrections, "api-correction")
router.register("api/forecast", forecast.Forecast, "api-forecast")

urlpatterns = [
    path("api/reports/what-if/", what_if.WhatIf.as_view({"get": "show", "post": "ask"}), name="api-what-if"),
    *router.urls,
]
