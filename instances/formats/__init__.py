"""Reading and writing users' files: instance formats, spreadsheets and text."""
