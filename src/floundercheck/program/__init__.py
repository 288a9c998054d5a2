"""Terms to one normal form: predicates, clause bodies, delay conditions and modules."""
