"""Programs as Horn clauses about the final states of terms, which is the form that the models are of."""
