from django.urls import path

from planning.views import maps

urlpatterns = [
    path("maps/folium.js", maps.script, name="map-script"),
    path("maps/routes/<int:route_id>.json", maps.route, name="route-map"),
]
