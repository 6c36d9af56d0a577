"""A worker's sign of life, for /healthz."""

import os
import socket

from django.utils import timezone

from planning.models import Worker
from planning.models.operation import WORKER_SILENT_AFTER
from routing.memory import memory_installed


def show_life() -> None:
    Worker(_name(os.getpid()), seen_at=timezone.now(), memory_bytes=memory_installed()).save()
    Worker.objects.filter(seen_at__lt=timezone.now() - WORKER_SILENT_AFTER).delete()


def sign_off(pid: int) -> None:
    Worker.objects.filter(name=_name(pid)).delete()


def _name(pid: int) -> str:
    return f"{socket.gethostname()} {pid}"
