"""Rule sets and prices."""
