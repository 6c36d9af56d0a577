"""Getting routes to subcontractors: by webhook, by mail and as files."""
