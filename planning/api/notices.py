"""What is wrong with an uploaded table, and what was not read of it."""

from rest_framework import serializers

from planning.messages import translate
from routing.errors import Problem
from routing.files.notices import Kind


class ProblemSerializer(serializers.Serializer):
    sheet = serializers.CharField(help_text="Empty unless the file has several.")
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField()
    cause = serializers.SerializerMethodField()

    def get_cause(self, problem: Problem) -> str:
        return translate(problem.cause)


class NoticeSerializer(ProblemSerializer):
    kind = serializers.ChoiceField([kind.value for kind in Kind])
    serious = serializers.BooleanField(help_text="A ride may be wrong or missing because of it.")
