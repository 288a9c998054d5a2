"""Running goals in a real SWI-Prolog, for `--confirm`."""
