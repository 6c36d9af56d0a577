"""Users, and the records of what they did."""
