"""What pgedb knows of its own tables, columns and indicators. It imports nothing else of pgedb."""

# Ends the note of every figure of a simulated round.
SIMULATED_NOTE = "From simulated data."
