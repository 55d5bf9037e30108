"""Study files: a sweep or a table, written as TOML."""
