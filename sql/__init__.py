"""The views, one SELECT a file. `pgedb.db.views` assembles and installs them."""
