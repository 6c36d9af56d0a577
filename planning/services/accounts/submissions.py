"""Carrying out a request once, however often it is sent."""

import datetime as dt
import hashlib
import time

from django.utils import timezone

from planning.messages import Conflict
from planning.models import Submission, User
from routing.errors import InputError, Message

KEPT = dt.timedelta(hours=24)
PATIENCE_S, POLL_S = 20, 0.05


def claim(user: User, key: str, content: str) -> Submission:
    """With a `status` it was handled before. Without, the caller handles it, and then answers or deletes it."""
    key, content = _digest(f"{user.pk} {key}"), _digest(content)
    deadline = time.monotonic() + PATIENCE_S
    while time.monotonic() < deadline:
        submission, is_first = Submission.objects.get_or_create(key=key, defaults={"content": content})
        if submission.content != content:
            raise InputError(Message("This Idempotency-Key was used for another request."))
        if is_first or submission.status:
            return submission
        time.sleep(POLL_S)
    raise Conflict(Message("The same request is still being handled, or was cut off. Check whether it was saved."))


def keep_answer(submission: Submission, status: int, answer: str) -> None:
    Submission.objects.filter(pk=submission.pk).update(status=status, answer=answer)


def delete_old_submissions() -> None:
    Submission.objects.filter(created_at__lt=timezone.now() - KEPT).delete()


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()
