"""Regular types inferred from the program, for what the shipped domains cannot prove."""
