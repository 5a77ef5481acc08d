"""Planning a long run from three short ones, in boxes of different sizes."""
