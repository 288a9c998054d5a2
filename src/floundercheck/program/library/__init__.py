"""What is known of built-in predicates and standard libraries."""
