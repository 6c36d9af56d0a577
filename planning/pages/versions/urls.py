from django.urls import path

from planning.pages.versions import views

urlpatterns = [
    path("days/<date:date>/history/", views.history, name="day-history"),
    path("days/<date:date>/versions/", views.versions, name="day-versions"),
    path("days/<date:date>/deliveries/", views.deliveries, name="day-deliveries"),
    path("deliveries/<int:delivery_id>/again/", views.deliver_again, name="delivery-again"),
    path("my/routes/<date:date>/changes/", views.firm_changes, name="firm-changes"),
    path("my/routes/<date:date>/news/", views.firm_news, name="firm-news"),
]
