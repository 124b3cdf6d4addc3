"""The steps and views, one SELECT a file. `pgedb.db.compiler` says how they are written."""
