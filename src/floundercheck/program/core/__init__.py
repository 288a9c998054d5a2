"""The normal form that every dialect is read into: predicates, goals, delay conditions and modules."""
