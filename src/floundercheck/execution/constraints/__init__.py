"""A finite-domain solver that the interpreter's trail undoes. See `docs/developers/constraints.md`."""
