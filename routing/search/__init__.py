"""The search for routes. It knows numbered rides and integer times, not bookings and clocks."""
