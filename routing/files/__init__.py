"""Users' tables and settings in, plan files out. docs/files.md describes the formats."""
