"""The OpenAPI description."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema

from planning.api.policy import roles_for

DETAIL = {"type": "object", "properties": {"detail": {"type": "string"}}}
STOCK_ACTIONS = {"retrieve": "Read one", "destroy": "Delete one"}
IDEMPOTENCY_KEY = {
    "in": "header",
    "name": "Idempotency-Key",
    "schema": {"type": "string"},
    "description": "For 24 hours, the same request with the same key gets the first answer and changes nothing.",
}
REFUSALS = {
    "400": ("Bad input, with the causes by field.", {"type": "object", "additionalProperties": {}}),
    "401": ("No login and no valid token.", DETAIL),
    "403": ("Not for this role.", DETAIL),
    "404": ("No such row, or not yours to see.", DETAIL),
    "429": ("Too many requests. `Retry-After` says how long to wait.", DETAIL),
    "409": ("Somebody else got there first. Nothing was changed.", DETAIL),
}


class Schema(AutoSchema):
    """Adds to each operation who may call it, and how it can be refused."""

    def get_summary(self) -> str:
        """The first sentence, for the list of operations."""
        if (action := getattr(self.view, "action", "")) in STOCK_ACTIONS:
            return STOCK_ACTIONS[action]
        return str(self.get_description()).partition(". ")[0].rstrip(".")

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        if operation := super().get_operation(*args, **kwargs):
            roles = ", ".join(roles_for(self.view, self.method))
            operation["description"] = f"{operation.get('description', '')}\n\nFor: {roles}.".strip()
            if self.method != "GET":
                operation.setdefault("parameters", []).append(IDEMPOTENCY_KEY)
            for code, (description, shape) in REFUSALS.items():
                if code != "409" or self.method != "GET":
                    content = {"application/json": {"schema": shape}}
                    operation["responses"].setdefault(code, {"description": description, "content": content})
        return operation


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = "planning.api.tokens_auth.TokenAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "apiKey", "in": "header", "name": "Authorization", "description": "`Token`, a space, the token"}
