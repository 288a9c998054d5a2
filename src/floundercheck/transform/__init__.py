"""The paper's transformations, SF(P) and F(P), as programs that can be printed and run."""
