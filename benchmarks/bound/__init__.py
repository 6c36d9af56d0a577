"""A proven lower bound on a day's operating hours. It shares no logic with the search."""
