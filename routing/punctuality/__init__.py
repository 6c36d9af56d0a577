"""Traffic by the hour, and how late a route is likely to run."""
