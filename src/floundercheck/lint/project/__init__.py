"""Finding a project's Prolog files, and grouping them into programs."""
