"""Runs on inputs that are ground, but whose values are chosen only as the run looks at them."""
