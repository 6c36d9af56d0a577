from django.urls import path

from planning.pages.plans import publishing, routes, views

urlpatterns = [
    path("plans/<int:plan_id>/", views.review, name="plan"),
    path("plans/<int:plan_id>/attention/", views.attention, name="plan-attention"),
    path("plans/<int:plan_id>/search/", views.search, name="plan-search"),
    path("plans/<int:plan_id>/map.json", views.overview, name="plan-map"),
    path("plans/<int:plan_id>/figures/", views.figures, name="plan-figures"),
    path("plans/<int:plan_id>/compare/", publishing.comparison, name="plan-compare"),
    path("plans/<int:plan_id>/publish/", publishing.confirm, name="plan-publish"),
    path("plans/<int:plan_id>/name/", publishing.name, name="plan-name"),
    path("plans/<int:plan_id>/discard/", publishing.discard, name="plan-discard"),
    path("routes/<int:route_id>/", routes.route, name="route"),
    path("routes/<int:route_id>/panel/", routes.panel, name="route-panel"),
]
