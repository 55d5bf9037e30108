"""The works that several families cite."""

NOTES = "AE 737 lecture notes (N. Smith, Wichita State University)"
USAF = "USAF Damage Tolerant Design Handbook, section 11.3"
TADA = f"Tada, Paris and Irwin's handbook, known through the {NOTES} and the {USAF}"
NEWMAN_RAJU = "Newman and Raju, NASA TM-85793 (1984), known through the " + NOTES + " and the " + USAF
SOLID_ELEMENTS = "sifgrid's 3-D finite elements"
PLANE_TABLES = "sifgrid's plane finite-element tables"
AND_FITTED = "; the fit 'elasticity' is to sifgrid's plane finite elements"
PLANE_ELEMENTS = "sifgrid's plane finite elements"
