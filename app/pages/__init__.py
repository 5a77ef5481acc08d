"""One page a file, and the parts that they share."""
