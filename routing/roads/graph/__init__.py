"""Shortest paths on flat arrays: the hierarchy, its weights and its searches. Every road kernel is here."""
