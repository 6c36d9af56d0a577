"""Editing a stored plan. Pages and the API both come through here."""
