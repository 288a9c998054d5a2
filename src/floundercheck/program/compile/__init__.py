"""Clauses as they are written, compiled to the normal form."""
