"""What users see. Each subject has its views, forms, urls and template tags, and a folder in templates/."""
