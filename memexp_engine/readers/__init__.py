"""Users' data in, positions out."""
