"""What pgedb knows of its own tables, columns and indicators. It imports nothing else of pgedb."""
