"""People's files, from bytes to text and from text or workbooks to cells."""
