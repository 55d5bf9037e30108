/* The two headline formulas, written so that gcc vectorises them and calls libmvec.
 * cos(phi) comes from sin(pi/2 - phi): gcc would merge sin and cos into a sincos that it cannot vectorise. */
#include <math.h>

static inline double squared(double x) { return x * x; }

/* Ms * gs, and the square of the ellipse factor E. */
static inline double front(double k, double x, double s, double c, double *E2)
{
    int low = k <= 1;
    double r = low ? k : 1 / k, x2 = x * x, r4 = squared(r * r);
    double q8 = squared(squared(squared(1 - r)));
    double M1 = low ? 1.13 - 0.09 * r : sqrt(r) * (1 + 0.04 * r);
    double M2 = low ? -0.54 + 0.89 / (0.2 + r) : 0.2 * r4;
    double M3 = low ? 0.5 - 1 / (0.65 + r) + 14 * q8 * q8 * q8 : -0.11 * r4;
    *E2 = sqrt(low ? squared(r * c) + s * s : c * c + squared(r * s)) / (1 + 1.464 * exp(1.65 * log(r)));
    return (M1 + x2 * (M2 + x2 * M3)) * (1 + (0.1 + 0.35 * (low ? 1 : r) * x2) * squared(1 - s));
}

void surface_crack(long n, const double *restrict a, const double *restrict c, const double *restrict t,
                   const double *restrict W, const double *restrict phi, double *restrict beta)
{
#pragma omp simd
    for (long i = 0; i < n; i++) {
        double x = a[i] / t[i], s = sin(phi[i]), E2;
        double M = front(a[i] / c[i], x, s, sqrt(fabs(1 - s * s)), &E2);
        beta[i] = M * sqrt(E2 / cos(M_PI * c[i] / W[i] * sqrt(x)));
    }
}

/* One crack, in tension. */
void hole_corner_crack(long n, const double *restrict a, const double *restrict c, const double *restrict t,
                       const double *restrict D, const double *restrict W, const double *restrict phi,
                       double *restrict beta)
{
#pragma omp simd
    for (long i = 0; i < n; i++) {
        double k = a[i] / c[i], x = a[i] / t[i], root_x = sqrt(x), r = k <= 1 ? k : 1 / k, E2;
        double cosine = sin(M_PI_2 - phi[i]), M = front(k, x, sin(phi[i]), cosine, &E2);
        double z = 1 / (1 + 2 * c[i] / D[i] * cos(0.85 * phi[i])), u = x * c[i] / D[i];
        double g = k <= 1 ? (1 + 0.04 * r) * (1 - 0.7 * (1 - x) * (r - 0.2) * (1 - r)) : 1.13 - 0.09 * r;
        double bore = (1 + z * (0.358 + z * (1.425 + z * (-1.578 + 2.156 * z)))) / (1 + 0.13 * z * z);
        double cosines = cos(M_PI_2 * D[i] / W[i]) * cos(M_PI_2 * (D[i] + c[i]) * root_x / (W[i] - c[i]));
        g *= (1 + 0.1 * squared(1 - cosine)) * (0.85 + 0.15 * sqrt(root_x));
        beta[i] = M * g * bore * sqrt(E2 * (4 / M_PI + u) / ((4 / M_PI + 2 * u) * cosines));
    }
}
