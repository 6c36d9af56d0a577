"""Stored plans and their versions."""
