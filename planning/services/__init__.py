"""One module per use. Pages, the API and commands all call these."""
