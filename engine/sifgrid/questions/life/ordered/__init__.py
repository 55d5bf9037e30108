"""Growth cycle by cycle, in the order of the history."""
