"""Independent particles and dimers on a tilted periodic potential in one dimension."""
