"""Fits the traffic table, the boarding times and their spreads to the times at which routes were really driven."""
