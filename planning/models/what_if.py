from django.db import models
from django.utils.translation import gettext_lazy as _

from planning.models.run import Run
from routing.model.rules import Rules
from routing.review.totals import Totals


class Question(models.TextChoices):
    PUNCTUALITY = "punctuality", _("The price of punctuality")
    ELECTRIC = "electric", _("Every taxi electric")


class Variant(models.Model):
    """A day planned under other rules, to answer a question. Only its totals are kept."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="variants")
    question = models.CharField(max_length=20, choices=Question)
    settings = models.JSONField()  # `Rules.to_dict`
    sums = models.JSONField(null=True)  # the fields of `Totals`, once it is planned

    class Meta:
        ordering = ["pk"]

    @property
    def rules(self) -> Rules:
        return Rules.from_dict(self.settings)

    @property
    def totals(self) -> Totals | None:
        return Totals(**self.sums) if self.sums else None
