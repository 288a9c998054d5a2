"""Runs Prolog: an interpreter with delays and constraints, searches for witnesses, and a debugger."""
