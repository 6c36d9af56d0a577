from typing import Any

from django.db import migrations, models


def number_plans(apps: Any, schema_editor: Any) -> None:
    plans = apps.get_model("planning", "Plan").objects
    so_far = plans.filter(service_day=models.OuterRef("service_day"), pk__lte=models.OuterRef("pk"))
    count = so_far.values("service_day").annotate(count=models.Count("pk")).values("count")
    plans.update(number=models.Subquery(count))


class Migration(migrations.Migration):

    dependencies = [
        ("planning", "0018_telling_and_punctuality"),
    ]

    operations = [
        migrations.AddField(
            model_name='plan',
            name='name',
            field=models.CharField(blank=True, max_length=40, verbose_name='name'),
        ),
        migrations.AddField(
            model_name='plan',
            name='number',
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.RunPython(number_plans, migrations.RunPython.noop),
    ]
