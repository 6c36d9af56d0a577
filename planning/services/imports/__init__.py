"""Importing users' tables. Pages and the API call the same functions, for the preview as for the import."""
