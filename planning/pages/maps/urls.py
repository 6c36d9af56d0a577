from django.urls import path

from planning.pages.maps import views

urlpatterns = [
    path("maps/folium.js", views.script, name="map-script"),
    path("maps/roads.json", views.road_tile, name="road-tile"),
    path("maps/routes/<int:route_id>.json", views.route, name="route-map"),
]
