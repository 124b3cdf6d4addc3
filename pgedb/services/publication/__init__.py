"""What exports and reports share: one copy of the results, with small counts suppressed."""
