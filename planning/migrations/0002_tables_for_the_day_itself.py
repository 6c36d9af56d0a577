import datetime
import django.core.validators
import django.db.models.deletion
import planning.models.delivery
import planning.models.driving
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('planning', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Actual',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('service_day', models.DateField()),
                ('route_code', models.CharField()),
                ('kind', models.CharField(choices=[('start', 'Leave the base'), ('pickup', 'Pickup'), ('dropoff', 'Drop-off'), ('break', 'Break'), ('charge', 'Charge'), ('end', 'Back at the base')], max_length=8)),
                ('repeat', models.PositiveSmallIntegerField(default=0)),
                ('arrived', models.DateTimeField(blank=True, null=True, verbose_name='arrived')),
                ('departed', models.DateTimeField(blank=True, null=True, verbose_name='departed')),
                ('outcome', models.CharField(blank=True, choices=[('done', 'Done'), ('no_show', 'No-show'), ('cancelled_at_door', 'Cancelled at the door')], max_length=20, verbose_name='outcome')),
                ('planned', models.DateTimeField()),
                ('corrected', models.BooleanField(default=False)),
                ('late_s', models.IntegerField(null=True)),
                ('over_limit_s', models.IntegerField(null=True)),
                ('settled_outcome', models.CharField(blank=True, choices=[('done', 'Done'), ('no_show', 'No-show'), ('cancelled_at_door', 'Cancelled at the door')], max_length=20)),
            ],
        ),
        migrations.CreateModel(
            name='Availability',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('first', models.DateField(verbose_name='first day')),
                ('last', models.DateField(verbose_name='last day')),
                ('vehicle_limits', models.JSONField(blank=True, default=dict)),
                ('reason', models.CharField(blank=True, max_length=200, verbose_name='reason')),
                ('approval', models.CharField(choices=[('open', 'Awaiting approval'), ('approved', 'Approved'), ('declined', 'Declined')], default='open', max_length=10)),
                ('answer', models.CharField(blank=True, max_length=200)),
                ('created_at', models.DateTimeField(auto_now_add=True)),
            ],
            options={
                'ordering': ['first', 'pk'],
            },
        ),
        migrations.CreateModel(
            name='CallService',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('url', models.CharField(max_length=500)),
                ('secret', models.CharField(default=planning.models.delivery.new_secret, editable=False)),
                ('sending_until', models.DateTimeField(null=True)),
                ('calls_taken', models.PositiveIntegerField(default=0)),
                ('failure', models.CharField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name='Charger',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(unique=True, verbose_name='code')),
                ('name', models.CharField(blank=True, verbose_name='name')),
                ('lat', models.FloatField(verbose_name='latitude')),
                ('lon', models.FloatField(verbose_name='longitude')),
                ('kw', models.FloatField(verbose_name='Power in kW')),
                ('active', models.BooleanField(default=True, verbose_name='in use')),
            ],
            options={
                'ordering': ['code'],
            },
        ),
        migrations.CreateModel(
            name='ColumnMapping',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(max_length=20)),
                ('layout', models.CharField(max_length=32)),
                ('keys', models.JSONField()),
                ('dismissed', models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name='Correction',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('service_day', models.DateField(verbose_name='service day')),
                ('route', models.CharField(blank=True, max_length=20, verbose_name='route')),
                ('cents', models.IntegerField()),
                ('reason', models.CharField(max_length=500, verbose_name='reason')),
                ('username', models.CharField()),
                ('created_at', models.DateTimeField(auto_now_add=True)),
            ],
            options={
                'ordering': ['service_day', 'pk'],
            },
        ),
        migrations.CreateModel(
            name='DriverLink',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('service_day', models.DateField()),
                ('route_code', models.CharField()),
                ('token', models.CharField(default=planning.models.driving.new_token, editable=False, max_length=32, unique=True)),
                ('version', models.PositiveIntegerField()),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('withdrawn_at', models.DateTimeField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name='Event',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('service_day', models.DateField()),
                ('route_code', models.CharField()),
                ('kind', models.CharField(choices=[('start', 'Leave the base'), ('pickup', 'Pickup'), ('dropoff', 'Drop-off'), ('break', 'Break'), ('charge', 'Charge'), ('end', 'Back at the base')], max_length=8)),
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
            ],
        ),
        migrations.CreateModel(
            name='Order',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('reference', models.CharField(verbose_name='booking number')),
                ('date', models.DateField(verbose_name='date')),
                ('time', models.TimeField(verbose_name='time')),
                ('arrive_by', models.BooleanField(default=False, verbose_name='the time is the latest arrival')),
                ('from_address', models.CharField(blank=True, verbose_name='address')),
                ('from_postcode', models.CharField(blank=True, verbose_name='postcode')),
                ('from_place', models.CharField(blank=True, verbose_name='town')),
                ('from_lat', models.FloatField(blank=True, null=True, verbose_name='latitude')),
                ('from_lon', models.FloatField(blank=True, null=True, verbose_name='longitude')),
                ('from_status', models.CharField(choices=[('found', 'Found'), ('approximate', 'Approximate'), ('review', 'Needs review'), ('not_found', 'Not found')], default='found', max_length=12)),
                ('to_address', models.CharField(blank=True, verbose_name='address')),
                ('to_postcode', models.CharField(blank=True, verbose_name='postcode')),
                ('to_place', models.CharField(blank=True, verbose_name='town')),
                ('to_lat', models.FloatField(blank=True, null=True, verbose_name='latitude')),
                ('to_lon', models.FloatField(blank=True, null=True, verbose_name='longitude')),
                ('to_status', models.CharField(choices=[('found', 'Found'), ('approximate', 'Approximate'), ('review', 'Needs review'), ('not_found', 'Not found')], default='found', max_length=12)),
                ('persons', models.PositiveSmallIntegerField(default=1, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(60)], verbose_name='persons')),
                ('aid', models.CharField(choices=[('none', 'No aid'), ('rollator', 'Rollator'), ('folding_wheelchair', 'Folding wheelchair'), ('wheelchair', 'Wheelchair'), ('scooter', 'Mobility scooter')], default='none', max_length=20, verbose_name='aid')),
                ('guide_dog', models.BooleanField(default=False, verbose_name='guide dog')),
                ('front_seat', models.BooleanField(default=False, verbose_name='front seat')),
                ('solo', models.BooleanField(default=False, verbose_name='travels alone')),
                ('terms', models.CharField(editable=False, max_length=8)),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Progress',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('service_day', models.DateField()),
                ('route_code', models.CharField()),
                ('watch_from', models.DateTimeField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name='PunctualityTally',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('service_day', models.DateField()),
                ('hour', models.PositiveSmallIntegerField()),
                ('rides', models.IntegerField()),
                ('reported', models.IntegerField()),
                ('late', models.IntegerField()),
                ('late_s', models.IntegerField()),
                ('worst_late_s', models.IntegerField()),
                ('forecast', models.IntegerField()),
                ('late_risk', models.FloatField()),
                ('timed', models.IntegerField()),
                ('over_limit', models.IntegerField()),
                ('timed_forecast', models.IntegerField()),
                ('long_risk', models.FloatField()),
                ('no_shows', models.IntegerField()),
                ('made_up', models.IntegerField()),
            ],
        ),
        migrations.CreateModel(
            name='Reminder',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('service_day', models.DateField(db_index=True)),
                ('at', models.DateTimeField(auto_now_add=True)),
            ],
        ),
        migrations.CreateModel(
            name='SentRoute',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('service_day', models.DateField()),
                ('code', models.CharField()),
                ('fingerprint', models.CharField(max_length=16)),
                ('order_id', models.CharField()),
                ('holding', models.CharField(choices=[('held', 'Held'), ('doubtful', 'Doubtful'), ('cancelled', 'Cancelled')], default='doubtful', max_length=10)),
                ('message_id', models.UUIDField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name='Submission',
            fields=[
                ('key', models.CharField(max_length=64, primary_key=True, serialize=False)),
                ('content', models.CharField(max_length=64)),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('status', models.PositiveSmallIntegerField(null=True)),
                ('answer', models.TextField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name='TellingSettings',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('minutes', models.PositiveSmallIntegerField(default=10, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(240)], verbose_name='minutes that a pickup may move untold')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='ToldTime',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('service_day', models.DateField(db_index=True)),
                ('time', models.DateTimeField()),
                ('told_at', models.DateTimeField(null=True)),
                ('username', models.CharField(blank=True)),
                ('sent_time', models.DateTimeField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name='TrafficTable',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100, unique=True, verbose_name='name')),
                ('weekday', models.JSONField(verbose_name='Weekday')),
                ('saturday', models.JSONField(verbose_name='Saturday')),
                ('sunday', models.JSONField(verbose_name='Sunday or holiday')),
            ],
            options={
                'ordering': ['name'],
            },
        ),
        migrations.CreateModel(
            name='TwoFactorRole',
            fields=[
                ('role', models.CharField(choices=[('administrator', 'Administrator'), ('planner', 'Planner'), ('manager', 'Manager'), ('subcontractor', 'Subcontractor')], max_length=20, primary_key=True, serialize=False)),
            ],
        ),
        migrations.CreateModel(
            name='UsedNumbers',
            fields=[
                ('service_day', models.DateField(primary_key=True, serialize=False)),
                ('version', models.PositiveIntegerField()),
                ('route', models.PositiveIntegerField()),
            ],
        ),
        migrations.CreateModel(
            name='Variant',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('question', models.CharField(choices=[('punctuality', 'The price of punctuality'), ('electric', 'Every taxi electric')], max_length=20)),
                ('settings', models.JSONField()),
                ('sums', models.JSONField(null=True)),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.RemoveConstraint(
            model_name='route',
            name='one_code_a_plan',
        ),
        migrations.AddField(
            model_name='base',
            name='closes',
            field=models.TimeField(blank=True, null=True, verbose_name='closes'),
        ),
        migrations.AddField(
            model_name='base',
            name='opens',
            field=models.TimeField(blank=True, null=True, verbose_name='opens'),
        ),
        migrations.AddField(
            model_name='booking',
            name='passenger_id',
            field=models.CharField(blank=True, verbose_name='passenger number'),
        ),
        migrations.AddField(
            model_name='cutoffsettings',
            name='answer_minutes',
            field=models.PositiveSmallIntegerField(default=120, validators=[django.core.validators.MaxValueValidator(10080)], verbose_name='minutes to answer'),
        ),
        migrations.AddField(
            model_name='cutoffsettings',
            name='closed_through',
            field=models.DateField(default=datetime.date(1, 1, 1), editable=False),
        ),
        migrations.AddField(
            model_name='cutoffsettings',
            name='closing_days',
            field=models.PositiveSmallIntegerField(default=1, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(365)], verbose_name='days until a service day closes'),
        ),
        migrations.AddField(
            model_name='cutoffsettings',
            name='closing_time',
            field=models.TimeField(default=datetime.time(12, 0), verbose_name='closing time'),
        ),
        migrations.AddField(
            model_name='delivery',
            name='sending_until',
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name='figures',
            name='charges',
            field=models.IntegerField(default=0),
        ),
        migrations.AddField(
            model_name='figures',
            name='co2_g',
            field=models.FloatField(default=0),
        ),
        migrations.AddField(
            model_name='figures',
            name='electric_m',
            field=models.BigIntegerField(default=0),
        ),
        migrations.AddField(
            model_name='figures',
            name='forecast_rides',
            field=models.IntegerField(default=0),
        ),
        migrations.AddField(
            model_name='figures',
            name='kwh',
            field=models.FloatField(default=0),
        ),
        migrations.AddField(
            model_name='figures',
            name='late_rides',
            field=models.FloatField(default=0),
        ),
        migrations.AddField(
            model_name='figures',
            name='long_rides',
            field=models.FloatField(default=0),
        ),
        migrations.AddField(
            model_name='figures',
            name='nox_g',
            field=models.FloatField(default=0),
        ),
        migrations.AddField(
            model_name='historyentry',
            name='booking',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='history', to='planning.booking'),
        ),
        migrations.AddField(
            model_name='historyentry',
            name='changes',
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name='historyentry',
            name='subject',
            field=models.CharField(blank=True, default=''),
        ),
        migrations.AddField(
            model_name='plan',
            name='basis',
            field=models.PositiveIntegerField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name='plan',
            name='dropped_routes',
            field=models.ManyToManyField(blank=True, related_name='dropped_from', to='planning.route'),
        ),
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
        migrations.AddField(
            model_name='pricingrule',
            name='no_show_fee_factor',
            field=models.FloatField(blank=True, default=1.0),
        ),
        migrations.AddField(
            model_name='route',
            name='first_version',
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name='ruleset',
            name='is_news',
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.AddField(
            model_name='run',
            name='starved_to',
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name='stop',
            name='charge_s',
            field=models.IntegerField(default=0),
        ),
        migrations.AddField(
            model_name='stop',
            name='charger',
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name='stop',
            name='direct_free_s',
            field=models.IntegerField(null=True),
        ),
        migrations.AddField(
            model_name='stop',
            name='early_s',
            field=models.IntegerField(null=True),
        ),
        migrations.AddField(
            model_name='stop',
            name='ferries',
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name='stop',
            name='free_s',
            field=models.IntegerField(null=True),
        ),
        migrations.AddField(
            model_name='stop',
            name='late_risk',
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name='stop',
            name='late_s',
            field=models.IntegerField(null=True),
        ),
        migrations.AddField(
            model_name='stop',
            name='long_risk',
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name='stop',
            name='range_m',
            field=models.IntegerField(null=True),
        ),
        migrations.AddField(
            model_name='stop',
            name='to_road_m',
            field=models.IntegerField(default=0),
        ),
        migrations.AddField(
            model_name='subcontractor',
            name='phone',
            field=models.CharField(blank=True, max_length=30, verbose_name='phone'),
        ),
        migrations.AddField(
            model_name='user',
            name='session_round',
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
        migrations.AlterField(
            model_name='auditentry',
            name='action',
            field=models.CharField(choices=[('export', "Exported passengers' details"), ('erase', 'Erased a passenger'), ('expire', 'Erased expired details'), ('retention', 'Set the retention period'), ('backup', 'Made a backup'), ('restore', 'Restored a backup'), ('default_map', 'Chose the default map'), ('user', 'Saved a user'), ('password_link', 'Made a password link'), ('unlock', 'Lifted a lockout'), ('codes_off', 'Switched two-factor codes off'), ('codes_required', 'Set which roles need two-factor codes'), ('token_made', 'Made a token'), ('token_revoked', 'Revoked a token'), ('webhook', 'Set a webhook'), ('webhook_removed', 'Removed a webhook')], max_length=20),
        ),
        migrations.AlterField(
            model_name='base',
            name='subcontractor',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='bases', to='planning.subcontractor', verbose_name='subcontractor'),
        ),
        migrations.AlterField(
            model_name='base',
            name='vehicle_limits',
            field=models.JSONField(blank=True, default=dict, verbose_name='Most routes a day'),
        ),
        migrations.AlterField(
            model_name='dayout',
            name='subcontractor',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='days_out', to='planning.subcontractor', verbose_name='subcontractor'),
        ),
        migrations.AlterField(
            model_name='delivery',
            name='state',
            field=models.CharField(choices=[('waiting', 'Waiting'), ('delivered', 'Delivered'), ('failed', 'Failed'), ('replaced', 'Replaced by a newer one')], db_index=True, default='waiting', max_length=10),
        ),
        migrations.AlterField(
            model_name='route',
            name='plan',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='own_routes', to='planning.plan'),
        ),
        migrations.AlterField(
            model_name='run',
            name='kind',
            field=models.CharField(choices=[('plan', 'Plan'), ('baselines', 'Baselines'), ('what_if', 'What if'), ('history', 'Demo history'), ('map', 'Road map'), ('addresses', 'Addresses')], default='plan', max_length=10),
        ),
        migrations.AlterField(
            model_name='stop',
            name='kind',
            field=models.CharField(choices=[('start', 'Leave the base'), ('pickup', 'Pickup'), ('dropoff', 'Drop-off'), ('break', 'Break'), ('charge', 'Charge'), ('end', 'Back at the base')], max_length=8),
        ),
        migrations.AddIndex(
            model_name='route',
            index=models.Index(fields=['plan', 'code'], name='routes_of_a_plan'),
        ),
        migrations.AddField(
            model_name='actual',
            name='booking',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='%(class)ss', to='planning.booking'),
        ),
        migrations.AddField(
            model_name='actual',
            name='route',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='actuals', to='planning.route'),
        ),
        migrations.AddField(
            model_name='actual',
            name='subcontractor',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='planning.subcontractor'),
        ),
        migrations.AddField(
            model_name='availability',
            name='base',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, to='planning.base', verbose_name='base'),
        ),
        migrations.AddField(
            model_name='availability',
            name='subcontractor',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='availability', to='planning.subcontractor'),
        ),
        migrations.AddConstraint(
            model_name='columnmapping',
            constraint=models.UniqueConstraint(fields=('kind', 'layout'), name='one_mapping_a_layout'),
        ),
        migrations.AddField(
            model_name='correction',
            name='subcontractor',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='corrections', to='planning.subcontractor'),
        ),
        migrations.AddField(
            model_name='driverlink',
            name='subcontractor',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='planning.subcontractor'),
        ),
        migrations.AddField(
            model_name='event',
            name='booking',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='%(class)ss', to='planning.booking'),
        ),
        migrations.AddField(
            model_name='event',
            name='subcontractor',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='planning.subcontractor'),
        ),
        migrations.AddField(
            model_name='order',
            name='booking',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='orders', to='planning.booking'),
        ),
        migrations.AddField(
            model_name='actual',
            name='order',
            field=models.ForeignKey(db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='planning.order'),
        ),
        migrations.AddField(
            model_name='stop',
            name='order',
            field=models.ForeignKey(db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='planning.order'),
        ),
        migrations.AddField(
            model_name='progress',
            name='route',
            field=models.ForeignKey(db_index=False, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='planning.route'),
        ),
        migrations.AddField(
            model_name='progress',
            name='subcontractor',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='planning.subcontractor'),
        ),
        migrations.AddField(
            model_name='punctualitytally',
            name='subcontractor',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='planning.subcontractor'),
        ),
        migrations.AddField(
            model_name='reminder',
            name='subcontractor',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='planning.subcontractor'),
        ),
        migrations.AddField(
            model_name='sentroute',
            name='subcontractor',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='planning.subcontractor'),
        ),
        migrations.AddField(
            model_name='toldtime',
            name='booking',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='told_times', to='planning.booking'),
        ),
        migrations.AddField(
            model_name='variant',
            name='run',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='variants', to='planning.run'),
        ),
        migrations.AddConstraint(
            model_name='driverlink',
            constraint=models.UniqueConstraint(condition=models.Q(('withdrawn_at', None)), fields=('service_day', 'subcontractor', 'route_code'), name='one_link_a_route'),
        ),
        migrations.AddIndex(
            model_name='event',
            index=models.Index(fields=['service_day', 'route_code'], name='events_of_a_route'),
        ),
        migrations.AddIndex(
            model_name='event',
            index=models.Index(condition=models.Q(('state', 'held')), fields=['service_day'], name='held_events'),
        ),
        migrations.AddIndex(
            model_name='actual',
            index=models.Index(fields=['service_day', 'route_code'], name='actuals_of_a_route'),
        ),
        migrations.AddIndex(
            model_name='actual',
            index=models.Index(condition=models.Q(('outcome__in', ('no_show', 'cancelled_at_door'))), fields=['service_day'], name='no_shows'),
        ),
        migrations.AddConstraint(
            model_name='progress',
            constraint=models.UniqueConstraint(fields=('service_day', 'route_code', 'subcontractor'), name='one_progress_a_route'),
        ),
        migrations.AddConstraint(
            model_name='punctualitytally',
            constraint=models.UniqueConstraint(fields=('service_day', 'subcontractor', 'hour'), name='one_tally_an_hour'),
        ),
        migrations.AddConstraint(
            model_name='sentroute',
            constraint=models.UniqueConstraint(fields=('service_day', 'subcontractor', 'order_id'), name='one_order_an_id'),
        ),
        migrations.AddConstraint(
            model_name='toldtime',
            constraint=models.UniqueConstraint(fields=('booking', 'service_day'), name='one_told_time_a_day'),
        ),
    ]
