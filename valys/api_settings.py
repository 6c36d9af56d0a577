"""The settings of the API's libraries."""

import datetime as dt
from typing import Any

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "planning.api.tokens_auth.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["planning.api.policy.StatedRoles"],
    "DEFAULT_PAGINATION_CLASS": "planning.api.paging.Pages",
    "DEFAULT_PARSER_CLASSES": ["planning.api.policy.StorableJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_SCHEMA_CLASS": "planning.api.schema.Schema",
    "DEFAULT_METADATA_CLASS": None,  # OPTIONS is refused: the schema describes the API
    "DEFAULT_THROTTLE_CLASSES": ["planning.api.throttling.RateLimit"],
    "EXCEPTION_HANDLER": "planning.api.policy.explain_refusal",
}
REST_KNOX = {"TOKEN_TTL": dt.timedelta(days=90)}
SPECTACULAR_SETTINGS = {
    "TITLE": "Valys API",
    "DESCRIPTION": "Bookings, plans, routes and reports. Send `Authorization: Token ...`, or log in to the dashboard.",
    "VERSION": "1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "SCHEMA_PATH_PREFIX": "/api/",
    "ENUM_NAME_OVERRIDES": {
        "PositionEnum": "planning.models.Position",
        "PlanStatusEnum": "planning.models.PlanStatus",
        "KindEnum": "planning.models.route.STOP_KINDS",
        "NoticeKindEnum": "routing.files.notices.Kind",
        "RunStateEnum": "planning.models.RunState",
        "DayStateEnum": "planning.services.plans.days.DayState",
    },
}
