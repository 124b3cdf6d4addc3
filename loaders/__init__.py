"""Files in: read, normalise, validate, and write in one transaction."""
