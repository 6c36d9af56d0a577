"""Bookings and their addresses."""
