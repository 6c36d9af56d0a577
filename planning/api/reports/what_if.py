from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import MANAGERS
from planning.api.base import DayField, Endpoint
from planning.api.figures import TotalsSerializer
from planning.messages import translate
from planning.models import Question, Run
from planning.services.runs.what_if import ask, latest_answer


class QuestionSerializer(serializers.Serializer):
    date = DayField(help_text="A service day that has a plan.")
    question = serializers.ChoiceField(Question.choices)


class VariantSerializer(serializers.Serializer):
    settings = serializers.DictField(help_text="Its rules.")
    totals = TotalsSerializer(allow_null=True, help_text="Null until it is planned.")


class WhatIfSerializer(serializers.ModelSerializer):
    date = serializers.DateField(source="service_day")
    error = serializers.SerializerMethodField()
    variants = VariantSerializer(many=True, help_text="The others are measured against the first.")

    class Meta:
        model = Run
        fields = ["date", "state", "error", "search_s", "created_at", "variants"]

    def get_error(self, run: Run) -> str:
        return translate(run.error)


class WhatIf(Endpoint):
    serializer_class = WhatIfSerializer
    roles = MANAGERS
    filter_backends = ()

    @extend_schema(parameters=[QuestionSerializer])
    def show(self, request: Request) -> Response:
        """The latest answer to a question about a day."""
        if (run := latest_answer(user=self.user, **self.query(QuestionSerializer))) is None:
            raise NotFound
        return Response(self.get_serializer(run).data)

    @extend_schema(request=QuestionSerializer, responses={202: WhatIfSerializer})
    def ask(self, request: Request) -> Response:
        """Plan a day again under other rules. Poll until `state` is done."""
        run = ask(user=self.user, **self.body(QuestionSerializer))
        return Response(self.get_serializer(run).data, status.HTTP_202_ACCEPTED)
