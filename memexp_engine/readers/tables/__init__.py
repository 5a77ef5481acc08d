"""Track tables, from text or from a DataFrame."""
