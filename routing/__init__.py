"""The planning engine: plain Python, numpy and numba. It never imports Django."""
