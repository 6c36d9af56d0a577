"""Backups: one zip file that does not depend on the kind of database. docs/operating.md describes the format."""
