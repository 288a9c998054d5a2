"""Solves summaries one group at a time, and stores each group so that it need not be solved again."""
