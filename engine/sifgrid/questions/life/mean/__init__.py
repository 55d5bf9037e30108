"""Growth at the mean rate of a repeat's cycles, which ignores their order."""
