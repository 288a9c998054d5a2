"""The search for goals that show a fault when they are run."""
