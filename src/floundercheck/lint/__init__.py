"""Rules, one file each, that turn verdicts into findings."""
