/* Centre cracks under Willenborg's model and Walker's law, written so that gcc vectorises over them and calls libmvec.
 * K is linear in the growth between renewals of the secant formula, as in sifgrid. */
#include <math.h>

enum { GROUP = 64 };

static inline double unit_K(double a, double W) { return sqrt(M_PI * a / cos(M_PI * a / W)); }

/* The count of cracks is a multiple of GROUP. */
void lives(long cracks, const double *first, const double *stress, double *cycles, long rows, const double *peak,
           const double *valley, long renewal, const double *constants)
{
    const double W = constants[0], final = constants[1], log_C = log(constants[2]), n = constants[3];
    const double gamma = constants[4], phi = 1 / (constants[5] - 1), per_length = constants[6];
    for (long start = 0; start < cracks; start += GROUP) {
        double a[GROUP], zone[GROUP], count[GROUP], K0[GROUP], slope[GROUP];
        for (int i = 0; i < GROUP; i++) a[i] = first[start + i], zone[i] = count[i] = 0;
        for (long row = 0, growing = GROUP; growing;) {
#pragma omp simd
            for (int i = 0; i < GROUP; i++) {
                double K = unit_K(a[i], W), step = 0.01 * a[i];
                slope[i] = stress[start + i] * (unit_K(a[i] + step, W) - K) / step;
                K0[i] = stress[start + i] * K - slope[i] * a[i];
            }
            for (long done = 0; done < renewal; done++, row = row + 1 < rows ? row + 1 : 0) {
                const double high = peak[row], spread = peak[row] - valley[row];
#pragma omp simd
                for (int i = 0; i < GROUP; i++) {
                    double K = K0[i] + slope[i] * a[i], top = fmax(high * K, 0), filled = fmax(zone[i], top * top);
                    double reduced = fmax(top - phi * (sqrt(filled) - top), 1e-30), range = fmin(reduced, spread * K);
                    double rate = exp(log_C + n * (gamma * log(range) + (1 - gamma) * log(reduced)));
                    double is_growing = a[i] < final;
                    a[i] += is_growing * rate, count[i] += is_growing, zone[i] = filled - rate * per_length;
                }
            }
            growing = 0;
            for (int i = 0; i < GROUP; i++) growing += a[i] < final;
        }
        for (int i = 0; i < GROUP; i++) cycles[start + i] = count[i];
    }
}
