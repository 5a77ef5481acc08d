"""Speed, mostly as a ratio to a peer in the same run. Each module is a command."""
