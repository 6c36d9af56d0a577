"""Subcontractors, their bases and their shares."""
