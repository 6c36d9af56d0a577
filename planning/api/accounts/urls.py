from django.urls import path

from planning.api.accounts import about

urlpatterns = [
    path("api/", about.reference, name="api-docs"),
    path("api/me/", about.Caller.as_view(), name="api-me"),
    path("api/schema/", about.Description.as_view(), name="api-schema"),
]
