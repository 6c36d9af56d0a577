"""All addresses. Each subject of the pages and of the API has its own `urls` module."""

import datetime as dt

from django.urls import register_converter

from planning.subjects import url_modules


class DateConverter:
    regex = r"(?:19|20|21)\d{2}-\d{2}-\d{2}"

    def to_python(self, value: str) -> dt.date:
        return dt.date.fromisoformat(value)

    def to_url(self, value: dt.date | str) -> str:
        return str(value)


register_converter(DateConverter, "date")

MODULES = [*url_modules("planning.pages"), *url_modules("planning.api")]
urlpatterns = [pattern for module in MODULES for pattern in module.urlpatterns]
websocket_urlpatterns = [pattern for module in MODULES for pattern in getattr(module, "websocket_urlpatterns", ())]
