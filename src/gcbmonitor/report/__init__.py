"""The yearly report: its sentences and tables, its page, and running its notebook."""
