from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("planning", "0006_emissions_numbers_and_rule_sets")]

    operations = [migrations.AddField(model_name="progress", name="course", field=models.JSONField(null=True))]
