"""Every module here lists its click commands in COMMANDS, and imports the library late."""
