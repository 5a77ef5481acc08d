"""The steps that make measured frames fit for analysis, one a file."""
