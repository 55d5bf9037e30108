"""Growth rates: the laws, and the tables of da/dN that users bring."""
