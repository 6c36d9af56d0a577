"""The one rule of access to rows. Pages, the API, downloads, maps and websockets all go through `visible_to`."""

from collections.abc import Collection
from typing import Any, Self, TypeVar

from django.db import models
from django.db.models import Q
from django.db.models.base import ModelState

from planning.models.user import PLANNERS, Role

EVERY_ROW = Q()
NO_ROW = Q(pk__in=[])


class Guarded(models.Model):
    """Planners see every row. Others see none, unless the model says which."""

    class Meta:
        abstract = True

    @classmethod
    def from_db(cls, db: str | None, field_names: Collection[str], values: Collection[Any], **options: Any) -> Self:
        """Django's own sets each field through `__init__`, which is most of the time that reading a day takes."""
        row = cls.__new__(cls)
        vars(row).update(zip(field_names, values, strict=True))
        row._state = ModelState()
        row._state.adding, row._state.db = False, db
        return row

    @classmethod
    def seen_by_manager(cls) -> Q:
        return NO_ROW

    @classmethod
    def seen_by_firm(cls, firm_id: int) -> Q:
        return NO_ROW


Row = TypeVar("Row", bound=Guarded)


class GuardedQuerySet(models.QuerySet[Row]):
    def visible_to(self, user: Any) -> Self:
        role = user.role if user.is_active else None  # a stranger is never active
        if role in PLANNERS:
            return self.all()
        if role == Role.MANAGER:
            return self.filter(self.model.seen_by_manager())
        if role == Role.SUBCONTRACTOR:
            return self.filter(self.model.seen_by_firm(user.subcontractor_id))
        return self.none()
