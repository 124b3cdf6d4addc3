"""Services that feed the methods from a warehouse."""
