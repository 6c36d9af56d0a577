"""The approximate map of the Netherlands that needs no download."""
