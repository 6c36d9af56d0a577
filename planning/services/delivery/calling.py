"""One signed request to a webhook."""

import base64
import hashlib
import hmac
import http.client
from urllib.parse import urlsplit

from django.utils import timezone

from planning.models import CallService, Webhook
from planning.models.delivery import SECRET_PREFIX

TIMEOUT_S = 10


def signature(secret: str, message_id: str, timestamp: int, body: bytes) -> str:
    """As the Standard Webhooks specification has it, so that a firm can check it with a stock library."""
    key = base64.b64decode(secret.removeprefix(SECRET_PREFIX))
    digest = hmac.digest(key, f"{message_id}.{timestamp}.".encode() + body, hashlib.sha256)
    return f"v1,{base64.b64encode(digest).decode()}"


def post(webhook: Webhook | CallService, message_id: str, body: bytes, content_type: str) -> int:
    """Returns the status. It follows no redirect and reads no reply, so nothing comes back into the dashboard."""
    parts, timestamp = urlsplit(webhook.url), int(timezone.now().timestamp())
    headers = {
        "Content-Type": content_type,
        "User-Agent": "Valys",
        "webhook-id": message_id,
        "webhook-timestamp": str(timestamp),
        "webhook-signature": signature(webhook.secret, message_id, timestamp, body),
    }
    kind = http.client.HTTPSConnection if parts.scheme == "https" else http.client.HTTPConnection
    connection = kind(parts.netloc, timeout=TIMEOUT_S)
    try:
        connection.request("POST", (parts.path or "/") + (f"?{parts.query}" if parts.query else ""), body, headers)
        return connection.getresponse().status
    finally:
        connection.close()


def cause_of(error: Exception) -> str:
    """Never the error's own text, which may hold what the other side sent."""
    return getattr(error, "strerror", None) or type(error).__name__
