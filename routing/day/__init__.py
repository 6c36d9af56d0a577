"""Translates between bookings, clocks and routes on one side, and the numbers of the search on the other."""
