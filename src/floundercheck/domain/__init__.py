"""The abstract domain of the models: regular types, sets of tuples of them as BDDs, and short formulas."""
