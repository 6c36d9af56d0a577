from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("planning", "0003_orders_of_stored_plans")]
    operations = [migrations.RemoveField(model_name="stop", name="booking_terms")]
