from django.urls import path
from rest_framework.routers import SimpleRouter

from planning.api.plans import edits, history, plans

router = SimpleRouter()
router.register("api/plans", plans.Plans, "api-plan")
router.register("api/history", history.History, "api-history")
editing = SimpleRouter()  # a router takes a name only once
editing.register("api/plans", edits.PlanEdits, "api-plan")

urlpatterns = [
    path("api/changes/", history.Changes.as_view({"get": "since"}), name="api-changes"),
    *router.urls,
    *editing.urls,
]
