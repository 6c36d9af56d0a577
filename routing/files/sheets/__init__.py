"""From the bytes of any kind of spreadsheet to its sheets of text. What the cells mean is for `table` to say."""
