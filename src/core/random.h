/* Counter-based random numbers: draw number n needs no earlier draw, so threads cannot change it.
 * The generator is SplitMix64 (Steele, Lea and Flood 2014). */
#ifndef MDN_CORE_RANDOM_H
#define MDN_CORE_RANDOM_H

#include <math.h>
#include <stdint.h>

static inline uint64_t mdn_random_mix(uint64_t bits)
{
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

/* Uniform on the open interval (0, 1). */
static inline double mdn_random_uniform(uint64_t seed, uint64_t draw)
{
    const uint64_t bits = mdn_random_mix(mdn_random_mix(seed) + (draw + 1) * 0x9e3779b97f4a7c15U);
    return ((double)(bits >> 12) + 0.5) * 0x1p-52;
}

/* Two independent standard normal values, by Box and Muller's transform. */
static inline void mdn_random_normals(uint64_t seed, uint64_t pair, double normals[2])
{
    const double radius = sqrt(-2 * log(mdn_random_uniform(seed, 2 * pair)));
    const double angle = 2 * M_PI * mdn_random_uniform(seed, 2 * pair + 1);
    normals[0] = radius * cos(angle);
    normals[1] = radius * sin(angle);
}

#endif
