from django.urls import path

from planning.pages.guides import views

urlpatterns = [
    path("guide/", views.own, name="own-guide"),
    path("guide/images/<slug:name>.<slug:suffix>", views.image, name="guide-image"),
    path("guide/<slug:name>/", views.page, name="guide"),
]
