from django.urls import path
from django.utils.translation import gettext_lazy as _

from planning.menu import MenuItem
from planning.views import cutoff, editing, road_changes, versions
from planning.views.administration import webhooks

urlpatterns = [
    path("plans/<int:plan_id>/edit/", editing.edit, name="plan-edit"),
    path("plans/<int:plan_id>/rides/<int:booking_id>/", editing.ride, name="plan-ride"),
    path("plans/<int:plan_id>/offers/", editing.offers, name="plan-offers"),
    path("plans/<int:plan_id>/late/", editing.late, name="plan-late"),
    path("plans/<int:plan_id>/pin/", editing.pin, name="plan-pin"),
    path("plans/<int:plan_id>/undo/", editing.undo, name="plan-undo"),
    path("plans/<int:plan_id>/improve/", editing.improve, name="plan-improve"),
    path("plans/<int:plan_id>/normal-rules/", editing.plan_normally, name="plan-normally"),
    path("days/<date:date>/history/", versions.history, name="day-history"),
    path("days/<date:date>/versions/", versions.versions, name="day-versions"),
    path("days/<date:date>/deliveries/", versions.deliveries, name="day-deliveries"),
    path("deliveries/<int:delivery_id>/again/", versions.deliver_again, name="delivery-again"),
    path("my/routes/<date:date>/changes/", versions.firm_changes, name="firm-changes"),
    path("my/routes/<date:date>/news/", versions.firm_news, name="firm-news"),
    path("roads/", road_changes.closures, name="closures"),
    path("roads/stretch.json", road_changes.stretch, name="road-stretch"),
    path("roads/<int:closure_id>/lift/", road_changes.lift, name="closure-lift"),
    path("roads/speeds/", road_changes.speeds, name="speeds"),
    path("roads/history/", road_changes.history, name="roads-history"),
    path("rules/cutoff/", cutoff.cutoff, name="cutoff"),
    path("administration/webhooks/", webhooks.index, name="webhooks"),
    path("administration/webhooks/<int:webhook_id>/remove/", webhooks.remove, name="webhook-remove"),
]
menu = [MenuItem("closures", _("Roads"), "construction", 45)]
