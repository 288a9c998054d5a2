"""What the models say of a goal or mode: a proof and its assumptions, or the delay to blame."""
