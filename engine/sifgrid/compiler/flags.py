"""The flags of a point: one bit for each check that it fails.

The first word decides the status. Checks beyond its bits of their kind share the last of those bits, and have one of
their own in a further word, which serves only to name them.
"""

NO_VALUE = 1 << 0  # the result is not finite, or has a sign that it cannot have
IMPOSSIBLE_BITS = range(1, 24)
EXTRAPOLATED_BITS = range(24, 38)
UNANSWERED_BITS = range(38, 48)  # extrapolated, and without a value
IMPOSSIBLE = sum(1 << bit for bit in IMPOSSIBLE_BITS)
UNANSWERED = sum(1 << bit for bit in UNANSWERED_BITS)

BITS_IN_A_WORD = 48

# A tally counts the points of each status, and then those of each bit of each word.
TALLY_EXTRAPOLATED, TALLY_IMPOSSIBLE, TALLY_FIRST_BIT = 0, 1, 2
