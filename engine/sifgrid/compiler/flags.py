"""The flags of a point: one bit for each limit that it breaks."""

NO_VALUE = 1 << 0  # the result is not finite, or has a sign that it cannot have
IMPOSSIBLE_BITS = range(1, 24)
EXTRAPOLATED_BITS = range(24, 38)
UNANSWERED_BITS = range(38, 48)  # extrapolated, and without a value
IMPOSSIBLE = sum(1 << bit for bit in IMPOSSIBLE_BITS)
UNANSWERED = sum(1 << bit for bit in UNANSWERED_BITS)

# A tally counts the points of each bit, then the points of each status.
TALLY_EXTRAPOLATED, TALLY_IMPOSSIBLE = 48, 49
TALLY_SIZE = 50
