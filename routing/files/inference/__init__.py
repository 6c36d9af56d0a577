"""Works out what the columns of a list of rides hold, where their headers are no names that are known."""
