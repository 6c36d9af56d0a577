"""Finding, exporting and erasing passengers' details."""
