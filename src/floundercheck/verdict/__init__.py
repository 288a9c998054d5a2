"""Verdicts on goals and modes, from the evidence of models and of runs."""
