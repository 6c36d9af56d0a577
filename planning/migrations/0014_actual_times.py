import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ("planning", "0013_punctual_rule_set"),
    ]

    operations = [
        migrations.CreateModel(
            name='Actual',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('service_day', models.DateField()),
                ('route_code', models.CharField()),
                ('kind', models.CharField(choices=[('start', 'Leave the base'), ('pickup', 'Pickup'), ('dropoff', 'Drop-off'), ('break', 'Break'), ('end', 'Back at the base')], max_length=8)),
                ('repeat', models.PositiveSmallIntegerField(default=0)),
                ('arrived', models.DateTimeField(blank=True, null=True, verbose_name='arrived')),
                ('departed', models.DateTimeField(blank=True, null=True, verbose_name='departed')),
                ('outcome', models.CharField(blank=True, choices=[('done', 'Done'), ('no_show', 'No-show'), ('cancelled_at_door', 'Cancelled at the door')], max_length=20, verbose_name='outcome')),
                ('planned', models.DateTimeField()),
                ('corrected', models.BooleanField(default=False)),
                ('late_s', models.IntegerField(null=True)),
                ('over_limit_s', models.IntegerField(null=True)),
                ('settled_outcome', models.CharField(blank=True, choices=[('done', 'Done'), ('no_show', 'No-show'), ('cancelled_at_door', 'Cancelled at the door')], max_length=20)),
                ('booking', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='%(class)ss', to='planning.booking')),
                ('order', models.ForeignKey(db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='planning.order')),
                ('route', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='actuals', to='planning.route')),
                ('subcontractor', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='planning.subcontractor')),
            ],
            options={
                'indexes': [models.Index(fields=['service_day', 'route_code'], name='actuals_of_a_route'), models.Index(condition=models.Q(('outcome__in', ('no_show', 'cancelled_at_door'))), fields=['service_day'], name='no_shows')],
            },
        ),
        migrations.CreateModel(
            name='Event',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('service_day', models.DateField()),
                ('route_code', models.CharField()),
                ('kind', models.CharField(choices=[('start', 'Leave the base'), ('pickup', 'Pickup'), ('dropoff', 'Drop-off'), ('break', 'Break'), ('end', 'Back at the base')], max_length=8)),
                ('repeat', models.PositiveSmallIntegerField(default=0)),
                ('arrived', models.DateTimeField(blank=True, null=True, verbose_name='arrived')),
                ('departed', models.DateTimeField(blank=True, null=True, verbose_name='departed')),
                ('outcome', models.CharField(blank=True, choices=[('done', 'Done'), ('no_show', 'No-show'), ('cancelled_at_door', 'Cancelled at the door')], max_length=20, verbose_name='outcome')),
                ('reference', models.CharField(blank=True)),
                ('source', models.CharField(choices=[('driver', 'Driver'), ('api', 'API'), ('suti', 'SUTI'), ('file', 'File'), ('planner', 'Correction'), ('demo', 'Made up')], max_length=10)),
                ('username', models.CharField(blank=True)),
                ('received_at', models.DateTimeField(auto_now_add=True)),
                ('state', models.CharField(choices=[('applied', 'Applied'), ('held', 'Held'), ('dismissed', 'Dismissed')], default='applied', max_length=10)),
                ('packed_cause', models.JSONField(null=True)),
                ('booking', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='%(class)ss', to='planning.booking')),
                ('subcontractor', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='planning.subcontractor')),
            ],
            options={
                'indexes': [models.Index(fields=['service_day', 'route_code'], name='events_of_a_route'), models.Index(condition=models.Q(('state', 'held')), fields=['service_day'], name='held_events')],
            },
        ),
        migrations.CreateModel(
            name='Progress',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('service_day', models.DateField()),
                ('route_code', models.CharField()),
                ('watch_from', models.DateTimeField(null=True)),
                ('route', models.ForeignKey(db_index=False, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='planning.route')),
                ('subcontractor', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='planning.subcontractor')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('service_day', 'route_code', 'subcontractor'), name='one_progress_a_route')],
            },
        ),
    ]
