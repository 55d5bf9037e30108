"""Load histories: reading them, counting their cycles, and laying them out for a kernel."""
