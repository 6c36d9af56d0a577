"""Background jobs. The worker loads every module here."""
