"""The Django project: settings, URLs and the web server's entry point."""
