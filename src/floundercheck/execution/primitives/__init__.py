"""The built-in predicates that cannot be written as clauses."""
