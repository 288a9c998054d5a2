"""What holds at each point of a clause, for each way in which its predicate is called."""
