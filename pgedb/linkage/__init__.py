"""Record linkage of the two systems' cards, on DataFrames and with no warehouse."""
