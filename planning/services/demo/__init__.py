"""The demo: logins, a planned day and four weeks of history, all made up."""
