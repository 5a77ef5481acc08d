"""What memexp hands out: immutable, and saved as JSON key for key."""
