"""The day as it is driven."""
