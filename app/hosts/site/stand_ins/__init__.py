"""What the site has in the place of libraries that a browser cannot run."""
