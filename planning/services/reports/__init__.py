"""Figures over a period. A chart, the table behind it and the spreadsheet are all made from one `Table`."""
