"""Road maps: importing, storing, and driving times between points."""
