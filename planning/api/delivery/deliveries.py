from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import ADMINISTRATORS, PLANNERS
from planning.api.base import DayField, Endpoint, Visible
from planning.models import Channel, Delivery, DeliveryState, Subcontractor, Webhook, WebhookFormat
from planning.services.delivery.deliveries import send_again
from planning.services.delivery.reminders import remind
from planning.services.delivery.webhooks import remove_webhook, set_webhook


class WebhookSerializer(serializers.Serializer):
    id = serializers.IntegerField(read_only=True)
    subcontractor = Visible("code", queryset=Subcontractor.objects.all())
    url = serializers.CharField(max_length=500)
    format = serializers.ChoiceField(WebhookFormat.choices, default=WebhookFormat.JSON)
    renew = serializers.BooleanField(default=False, write_only=True, help_text="Make a new secret.")


class SetWebhookSerializer(WebhookSerializer):
    secret = serializers.CharField(read_only=True, help_text="Only when it is new.")


class Webhooks(mixins.ListModelMixin, mixins.DestroyModelMixin, Endpoint):
    """Where firms' own software takes each version."""

    queryset = Webhook.objects.select_related("subcontractor")
    serializer_class = WebhookSerializer
    roles = ADMINISTRATORS

    @extend_schema(responses=SetWebhookSerializer)
    def create(self, request: Request) -> Response:
        """Set a firm's webhook, in place of any that it has."""
        values = self.body(WebhookSerializer)
        webhook, is_new = set_webhook(values.pop("subcontractor"), user=self.user, **values)
        return Response((SetWebhookSerializer if is_new else WebhookSerializer)(webhook).data)

    def perform_destroy(self, webhook: Webhook) -> None:
        remove_webhook(webhook, self.user)


class DeliverySerializer(serializers.ModelSerializer):
    date = serializers.DateField(source="plan.service_day")
    version = serializers.IntegerField(source="plan.version")
    subcontractor = serializers.CharField(source="subcontractor.code")
    state = serializers.CharField(help_text="waiting, delivered, failed, or replaced by a newer delivery")

    class Meta:
        model = Delivery
        fields = ["id", "message_id", "date", "version", "since", "subcontractor", "channel", "state", "due_at", "log"]


class DeliveryFilter(filters.FilterSet):
    date = filters.DateFilter("plan__service_day")
    subcontractor = filters.CharFilter("subcontractor__code")
    channel = filters.ChoiceFilter(choices=Channel.choices)
    state = filters.ChoiceFilter(choices=DeliveryState.choices)


class Deliveries(mixins.ListModelMixin, Endpoint):
    """The log of e-mails and webhook calls to firms, newest first."""

    queryset = Delivery.objects.select_related("plan", "subcontractor")
    serializer_class = DeliverySerializer
    filterset_class = DeliveryFilter
    roles = PLANNERS

    @extend_schema(request=None, responses={202: DeliverySerializer})
    @action(["post"], detail=True)
    def again(self, request: Request, pk: str) -> Response:
        """Send that firm the whole day as it is now."""
        return Response(DeliverySerializer(send_again(self.get_object())).data, status.HTTP_202_ACCEPTED)


class ReminderSerializer(serializers.Serializer):
    date = DayField(help_text="The service day.")
    subcontractor = Visible("code", queryset=Subcontractor.objects.all(), required=False, help_text="Or else all.")


class RemindedSerializer(serializers.Serializer):
    mailed = serializers.ListField(child=serializers.CharField())
    not_mailed = serializers.ListField(child=serializers.CharField(), help_text="They see it when they log in.")


class Reminders(Endpoint):
    serializer_class = ReminderSerializer
    roles = PLANNERS

    @extend_schema(responses=RemindedSerializer)
    def create(self, request: Request) -> Response:
        """Remind the subcontractors that have not yet answered a day's routes."""
        asked = self.body(ReminderSerializer)
        return Response(RemindedSerializer(remind(asked["date"], self.user, asked.get("subcontractor"))).data)
