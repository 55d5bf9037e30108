"""Vector maths: the expressions in which formulas are written, and the functions that they may call."""
