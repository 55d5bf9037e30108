"""A solution as one file of C or Fortran."""
