"""The staged least fixed points, and what follows from them: safe calls, assumptions and blame."""
