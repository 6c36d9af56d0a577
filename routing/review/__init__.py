"""What is said about a finished plan: whether it is valid, what it costs, and how good it is."""
