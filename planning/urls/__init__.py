"""Every module here is one area, with `urlpatterns` and perhaps `menu` and `websocket_urlpatterns`."""

import datetime as dt
from importlib import import_module
from pkgutil import iter_modules

from django.urls import register_converter


class DateConverter:
    regex = r"(?:19|20|21)\d{2}-\d{2}-\d{2}"

    def to_python(self, value: str) -> dt.date:
        return dt.date.fromisoformat(value)

    def to_url(self, value: dt.date | str) -> str:
        return str(value)


register_converter(DateConverter, "date")

AREAS = [import_module(module.name) for module in iter_modules(__path__, f"{__name__}.")]
urlpatterns = [pattern for area in AREAS for pattern in area.urlpatterns]
websocket_urlpatterns = [pattern for area in AREAS for pattern in getattr(area, "websocket_urlpatterns", ())]
menu = sorted((item for area in AREAS for item in getattr(area, "menu", ())), key=lambda item: item.order)
