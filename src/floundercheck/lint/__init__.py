"""The linter: finds a project's programs and their entries, checks them, and turns faults into findings."""
