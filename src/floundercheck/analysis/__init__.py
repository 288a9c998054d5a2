"""Static analysis of a program: summaries of its predicates, its least models, and proofs from the two."""
