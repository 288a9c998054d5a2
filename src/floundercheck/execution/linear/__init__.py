"""CLP(Q) and CLP(R) in a run: linear constraints are solved, and the others wait until they are linear."""
