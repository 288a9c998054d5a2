"""Loads Prolog of any dialect into one form: predicates, clause bodies, delay conditions and modules."""
