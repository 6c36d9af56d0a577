"""A firm's webhook: its address, and one signed request to it."""

import base64
import hashlib
import hmac
import http.client
import ipaddress
from urllib.parse import urlsplit

from django.db import transaction
from django.utils import timezone

from planning.models import Action, Channel, DeliveryState, Subcontractor, User, Webhook
from planning.models.delivery import SECRET_PREFIX, new_secret
from planning.services.accounts.audit import record
from routing.errors import InputError, Message, Problem

TIMEOUT_S = 10


def address_fault(url: str) -> Message | None:
    """Told from the text alone. The certificate check then ties the connection to the name that was set."""
    try:
        parts = urlsplit(url)
        host, _ = parts.hostname, parts.port
    except ValueError:
        host = None
    if not host or parts.scheme not in ("http", "https") or not url.isascii() or not url.isprintable() or " " in url:
        return Message("this is not a web address such as https://taxi.example/valys")
    if parts.username or parts.password:
        return Message("leave the name and password out: the signature shows who is sending")
    try:
        number = ipaddress.ip_address(host)
    except ValueError:
        number = None
    if number and (number.is_link_local or number.is_multicast or number.is_unspecified):
        return Message("no subcontractor's software can be at this address")
    if parts.scheme == "http" and not (number.is_loopback if number else host == "localhost"):
        return Message("passengers' details leave this machine only over https")
    return None


@transaction.atomic
def set_webhook(firm: Subcontractor, url: str, format: str, user: User, *, renew: bool = False) -> tuple[Webhook, bool]:
    """Also says whether the secret is new, and so must be handed to the firm."""
    if fault := address_fault(url):
        raise InputError(Problem(fault, column="url"))
    values = {"url": url, "format": format} | ({"secret": new_secret()} if renew else {})
    webhook, created = Webhook.objects.update_or_create(subcontractor=firm, defaults=values)
    record(user, Action.WEBHOOK, f"{firm.code} {urlsplit(url).hostname}")
    return webhook, created or renew


@transaction.atomic
def remove_webhook(webhook: Webhook, user: User) -> None:
    firm = webhook.subcontractor
    firm.deliveries.filter(channel=Channel.WEBHOOK, state=DeliveryState.WAITING).update(state=DeliveryState.FAILED)
    record(user, Action.WEBHOOK_REMOVED, firm.code)
    webhook.delete()


def signature(secret: str, message_id: str, timestamp: int, body: bytes) -> str:
    """As the Standard Webhooks specification has it, so that a firm can check it with a stock library."""
    key = base64.b64decode(secret.removeprefix(SECRET_PREFIX))
    digest = hmac.digest(key, f"{message_id}.{timestamp}.".encode() + body, hashlib.sha256)
    return f"v1,{base64.b64encode(digest).decode()}"


def post(webhook: Webhook, message_id: str, body: bytes, content_type: str) -> int:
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
