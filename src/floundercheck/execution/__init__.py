"""SLDF resolution, witness search and declarative debugging."""
