"""Setting and removing a subcontractor's webhook."""

import ipaddress
from urllib.parse import urlsplit

from django.db import transaction

from planning.models import Action, Channel, DeliveryState, Subcontractor, User, Webhook
from planning.models.delivery import new_secret
from planning.services.accounts.audit import record
from planning.services.delivery.deliveries import open_days, send_day
from planning.services.delivery.holdings import doubt_all
from routing.errors import InputError, Message, Problem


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
    is_same_software = Webhook.objects.filter(subcontractor=firm, url=url, format=format).exists()
    webhook, created = Webhook.objects.update_or_create(subcontractor=firm, defaults=values)
    record(user, Action.WEBHOOK, f"{firm.code} {urlsplit(url).hostname}")
    if not is_same_software:
        for date in open_days():
            doubt_all(firm, date)
            send_day(date, firm, Channel.WEBHOOK)
    return webhook, created or renew


@transaction.atomic
def remove_webhook(webhook: Webhook, user: User) -> None:
    firm = webhook.subcontractor
    firm.deliveries.filter(channel=Channel.WEBHOOK, state=DeliveryState.WAITING).update(state=DeliveryState.FAILED)
    record(user, Action.WEBHOOK_REMOVED, firm.code)
    webhook.delete()
