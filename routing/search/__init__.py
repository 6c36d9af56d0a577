"""Simulated annealing over routes. It knows numbered rides and integer times, not bookings and clocks."""
