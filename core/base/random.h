// Counter-based random numbers: each is a pure function of what it is for, so neither threads nor
// restarts nor the order of particles can change it.
#ifndef FLOC_BASE_RANDOM_H
#define FLOC_BASE_RANDOM_H

#include <stdint.h>

// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, SC11). It scrambles `counter` in place.
void random_philox(uint64_t key, uint32_t counter[4]);

// Tells users of one seed apart by name.
uint64_t random_stream(const char *name);

// Uniform in (0, 1). Steps and ids are distinct up to 2^48.
double random_uniform(uint64_t stream, int64_t seed, int64_t step, int64_t id, uint32_t draw);

// Standard normal. It uses `draw` and `draw` + 1.
double random_normal(uint64_t stream, int64_t seed, int64_t step, int64_t id, uint32_t draw);

#endif
