"""The works that several families cite."""

NOTES = "AE 737 lecture notes (N. Smith, Wichita State University)"
USAF = "USAF Damage Tolerant Design Handbook, section 11.3"
TADA = f"Tada, Paris and Irwin's handbook, known through the {NOTES} and the {USAF}"
NEWMAN_RAJU = "Newman and Raju, NASA TM-85793 (1984), known through the " + NOTES + " and the " + USAF
SOLID_ELEMENTS = "sifgrid's 3-D finite elements"
ELASTICITY = "sifgrid's plane finite-element tables"
