"""What an operation's template may use beyond the standard library. A file gets only those that it needs."""

C = {
    "pi": "static const double pi = 3.141592653589793;",
    "sin_pi": """
/* Exactly 0 at whole numbers. */
static double sin_pi(double x)
{
    const double n = rint(x), sine = sin(pi * (x - n));
    return n == 2 * rint(n / 2) ? sine : -sine;
}
""",
    "cos_pi": """
/* It keeps its relative accuracy near x = 1/2, where secants blow up. */
static double cos_pi(double x)
{
    const double n = rint(x), cosine = sin(pi * (0.5 - fabs(x - n)));
    return n == 2 * rint(n / 2) ? cosine : -cosine;
}
""",
    "sinc_pi": """
static double sinc_pi(double x)
{
    return fabs(x) < 1e-9 ? 1.0 : sin(pi * x) / (pi * x);
}
""",
    "interval": """
/* The last knot at or below x, but for the very last; or else the first. */
static int interval(const double *knots, int count, double x)
{
    int low = 0, high = count - 1;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        if (x >= knots[middle]) low = middle; else high = middle;
    }
    return low;
}
""",
}

FORTRAN_CONSTANTS = {
    "pi": "real(dp), parameter :: pi = 3.141592653589793_dp",
    "nan": "real(dp), parameter :: nan = transfer(9221120237041090560_int64, 1.0_dp)",
    "inf": "real(dp), parameter :: inf = transfer(9218868437227405312_int64, 1.0_dp)",
    "minus_inf": "real(dp), parameter :: minus_inf = transfer(-4503599627370496_int64, 1.0_dp)",
}

FORTRAN = {
    "equal": """
elemental logical function equal(x, y)
    real(dp), intent(in) :: x, y
    equal = x <= y .and. x >= y
end function equal
""",
    "is_number": """
elemental logical function is_number(x)
    real(dp), intent(in) :: x
    is_number = x <= 0 .or. x > 0
end function is_number
""",
    "log2": """
elemental real(dp) function log2(x)
    real(dp), intent(in) :: x
    log2 = log(x) / log(2.0_dp)
end function log2
""",
    "rint": """
! The nearest whole number, or the even one of two.
elemental real(dp) function rint(x)
    real(dp), intent(in) :: x
    rint = anint(x)
    if (abs(rint - x) >= 0.5_dp) rint = 2 * anint(x / 2)
end function rint
""",
    "sin_pi": """
! Exactly 0 at whole numbers.
elemental real(dp) function sin_pi(x)
    real(dp), intent(in) :: x
    sin_pi = sin(pi * (x - rint(x)))
    if (modulo(rint(x), 2.0_dp) > 0) sin_pi = -sin_pi
end function sin_pi
""",
    "cos_pi": """
! It keeps its relative accuracy near x = 1/2, where secants blow up.
elemental real(dp) function cos_pi(x)
    real(dp), intent(in) :: x
    cos_pi = sin(pi * (0.5_dp - abs(x - rint(x))))
    if (modulo(rint(x), 2.0_dp) > 0) cos_pi = -cos_pi
end function cos_pi
""",
    "sinc_pi": """
elemental real(dp) function sinc_pi(x)
    real(dp), intent(in) :: x
    sinc_pi = 1
    if (.not. abs(x) < 1e-9_dp) sinc_pi = sin(pi * x) / (pi * x)
end function sinc_pi
""",
    "interval": """
! The last knot at or below x, but for the very last; or else the first.
pure integer function interval(knots, x) result(low)
    real(dp), intent(in) :: knots(0:), x
    integer :: middle, high
    low = 0
    high = size(knots) - 1
    do while (high - low > 1)
        middle = (low + high) / 2
        if (x >= knots(middle)) then
            low = middle
        else
            high = middle
        end if
    end do
end function interval
""",
}
