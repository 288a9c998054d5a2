"""The rules, one to a file: its page, and its check."""
