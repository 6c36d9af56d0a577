"""How figures are shown. A chart, the table behind it and the spreadsheet are all made from one `Table`."""
