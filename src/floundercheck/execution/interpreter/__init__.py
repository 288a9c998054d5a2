"""A Prolog interpreter with delays, which runs in memory under a budget of steps."""
