"""Chooses delays: finds the goals that run too early or wait too long, and the conditions that cure them."""
