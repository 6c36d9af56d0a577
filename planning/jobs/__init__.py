"""The worker's periodic tasks, and the process that executes a run."""
