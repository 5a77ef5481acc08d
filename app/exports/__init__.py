"""Results as files to keep: tables, figures, a report, and the commands that repeat them."""
