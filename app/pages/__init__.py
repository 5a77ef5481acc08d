"""One page a file or a folder."""
