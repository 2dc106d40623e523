"""Results as files to take away: tables, printed figures and reports."""
