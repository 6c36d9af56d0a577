"""What the product does, by subject. Pages, the API, jobs and commands all call these."""
