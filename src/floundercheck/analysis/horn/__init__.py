"""The normal form lowered to Horn clauses over the final states of terms."""
