"""Filters that every template has without loading them."""

import datetime as dt
from typing import Any

from django import template
from django.template import defaultfilters

from planning.messages import ready_name
from planning.wording import with_own_months

register = template.Library()
register.filter(ready_name)


@register.filter(expects_localtime=True)
def date(value: dt.date | None, format: str | None = None) -> Any:
    return defaultfilters.date(value, format and with_own_months(format))
