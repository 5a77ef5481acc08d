"""One file format a module. Each lists its `FORMATS`, and the registry finds them."""
