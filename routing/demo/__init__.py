"""Made-up firms and bookings, for the demo and the benchmarks. No person or firm in them exists."""
