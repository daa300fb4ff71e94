/* Karlin-Altschul E-values, K x area x exp(-lambda x score), with the finite-size edge correction
   of Park, Sheetlin, Ma, Madden and Spouge: the area in which an alignment can begin is the
   expected product of what it leaves over of each sequence. */
#include <math.h>

#include "blast.h"

static const double LOG_ROOT_TWO_PI = 0.91893853320467274, ROOT_HALF = 0.70710678118654752;

/* For a standard normal Z: P(Z < z) and E max(0, z - Z), each divided by exp(log_scale). */
typedef struct {
    double chance, room, log_scale;
} Fit;

static Fit fit(double z) {
    double log_density = -0.5 * z * z - LOG_ROOT_TWO_PI;
    if (z > -20) {
        double chance = 0.5 * erfc(-z * ROOT_HALF);
        return (Fit){chance, z * chance + exp(log_density), 0};
    }
    double t = 1 / (z * z), room = t * (1 - 3 * t * (1 - 5 * t * (1 - 7 * t)));
    return (Fit){(room - 1) / z, room, log_density};
}

double log_e_value(const Statistics *s, double score, double query_length, double protein_length) {
    double used = s->a * score + s->b;
    double variance = fmax(2 * s->alpha / s->lambda_, s->alpha * score + s->beta);
    double covariance = fmax(2 * s->sigma / s->lambda_, s->sigma * score + s->tau);
    Fit query = fit((query_length - used) / sqrt(variance));
    Fit protein = fit((protein_length - used) / sqrt(variance));
    double area = variance * query.room * protein.room + covariance * query.chance * protein.chance;
    return log(area * s->residues / fmax(protein_length, 1)) + query.log_scale + protein.log_scale +
           s->log_k - s->lambda_ * score;
}
