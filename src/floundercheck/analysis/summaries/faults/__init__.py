"""How the summaries find goals that get a variable too early, or a term that they refuse."""
