from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.models import RuleSet
from planning.services.roads.maps import default_map_name, map_names
from planning.services.rules.rule_sets import default_rule_set
from planning.services.runs.starting import LIMIT_S, default_search_s
from routing.roads.store import BUILT_IN


class RunForm(forms.Form):
    """Its fields are `start_run`'s arguments."""

    rule_set = forms.ModelChoiceField(RuleSet.objects.all(), label=_("Rules"), empty_label=None)
    map_name = forms.ChoiceField(label=_("Map"))
    search_s = forms.IntegerField(label=_("Search time (seconds)"), min_value=1, max_value=LIMIT_S)

    def __init__(self, *args: Any, rides: int = 0, **kwargs: Any) -> None:
        initial = {"rule_set": default_rule_set(), "map_name": default_map_name(), "search_s": default_search_s(rides)}
        super().__init__(*args, initial=initial, **kwargs)  # type: ignore[misc]
        labels = [(name, gettext("Built-in, approximate") if name == BUILT_IN else name) for name in map_names()]
        self.fields["map_name"].choices = labels  # type: ignore[attr-defined]
