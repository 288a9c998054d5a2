"""Turns faults of modes and types into findings: which rule, where, with what path and what advice."""
