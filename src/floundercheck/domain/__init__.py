"""Regular types to states, relations over states as BDDs, and relations to short formulas."""
