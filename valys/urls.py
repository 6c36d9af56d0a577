from django.urls import include, path

urlpatterns = [path("", include("planning.urls"))]
