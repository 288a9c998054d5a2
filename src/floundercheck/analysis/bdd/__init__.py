"""The least models of Horn clauses, computed with BDDs."""
