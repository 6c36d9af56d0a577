"""The Django app: storage, pages, API and commands. It calls the engine, never the reverse."""
