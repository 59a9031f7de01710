// Products of vectors in three dimensions.
#ifndef FLOC_MODEL_VECTORS_H
#define FLOC_MODEL_VECTORS_H

static inline double dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

// `product` must be neither of the others.
static inline void cross(const double a[3], const double b[3], double product[3])
{
    product[0] = a[1] * b[2] - a[2] * b[1];
    product[1] = a[2] * b[0] - a[0] * b[2];
    product[2] = a[0] * b[1] - a[1] * b[0];
}

static inline double triple_product(const double a[3], const double b[3], const double c[3])
{
    double across[3];
    cross(b, c, across);
    return dot(a, across);
}

#endif
