import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ("planning", "0005_column_mappings"),
    ]

    operations = [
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
        migrations.RemoveConstraint(
            model_name='route',
            name='one_code_a_plan',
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
            model_name='route',
            name='first_version',
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AlterField(
            model_name='route',
            name='plan',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='own_routes', to='planning.plan'),
        ),
        migrations.AddIndex(
            model_name='route',
            index=models.Index(fields=['plan', 'code'], name='routes_of_a_plan'),
        ),
        migrations.AddField(
            model_name='order',
            name='booking',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='orders', to='planning.booking'),
        ),
        migrations.AddField(
            model_name='stop',
            name='order',
            field=models.ForeignKey(db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='planning.order'),
        ),
    ]
