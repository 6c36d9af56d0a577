from django.urls import path

from planning.views import plans, publishing, routes

urlpatterns = [
    path("plans/<int:plan_id>/", plans.review, name="plan"),
    path("plans/<int:plan_id>/attention/", plans.attention, name="plan-attention"),
    path("plans/<int:plan_id>/search/", plans.search, name="plan-search"),
    path("plans/<int:plan_id>/map.json", plans.overview, name="plan-map"),
    path("plans/<int:plan_id>/figures/", plans.figures, name="plan-figures"),
    path("plans/<int:plan_id>/compare/", publishing.comparison, name="plan-compare"),
    path("plans/<int:plan_id>/publish/", publishing.confirm, name="plan-publish"),
    path("plans/<int:plan_id>/discard/", publishing.discard, name="plan-discard"),
    path("routes/<int:route_id>/", routes.route, name="route"),
    path("routes/<int:route_id>/panel/", routes.panel, name="route-panel"),
]
