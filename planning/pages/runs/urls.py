from django.urls import path

from planning.pages.runs import views
from planning.pages.runs.socket import RunConsumer

urlpatterns = [
    path("runs/<int:run_id>/", views.run, name="run"),
    path("runs/<int:run_id>/stop/", views.stop, name="run-stop"),
    path("runs/<int:run_id>/cancel/", views.cancel, name="run-cancel"),
]
websocket_urlpatterns = [path("ws/runs/<int:run_id>/", RunConsumer.as_asgi(), name="run-socket")]
