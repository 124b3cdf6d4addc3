"""Every click command in a module here becomes one of `pgedb`. The modules import the library late."""
