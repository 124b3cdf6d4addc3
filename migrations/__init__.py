"""Hand-written, numbered Alembic migrations. They hold tables only."""
