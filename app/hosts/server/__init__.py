"""Start-up, and who may come in."""
