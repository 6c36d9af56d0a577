"""Changing a plan that drivers already have, a few routes at a time."""
