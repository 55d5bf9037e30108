"""Users' own solutions: from a function, from a table, or from a solution times tables."""
