"""The road maps, and what holds on them."""
