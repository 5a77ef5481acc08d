"""What follows from several channels, runs, profiles or paths together."""
