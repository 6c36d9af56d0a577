from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from planning.models.visibility import Guarded, GuardedQuerySet
from planning.prepared import Prepared


class ShareSettings(Guarded):
    """At most one row."""

    horizon_days = models.PositiveSmallIntegerField(
        _("days of history"), default=90, validators=[MinValueValidator(1), MaxValueValidator(730)]
    )

    objects = GuardedQuerySet["ShareSettings"].as_manager()

    @classmethod
    def current(cls) -> "ShareSettings":
        return _settings.first() or cls(pk=1)


_settings = Prepared(lambda: ShareSettings.objects.order_by("pk"))
