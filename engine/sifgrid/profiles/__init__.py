"""A stress profile as a load: how it is read, the tables of its moments, and the loads that those give a solution."""
