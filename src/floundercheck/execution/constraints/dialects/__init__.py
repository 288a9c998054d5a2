"""The constraint libraries of each Prolog, as primitives of the interpreter."""
