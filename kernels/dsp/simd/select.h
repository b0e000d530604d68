/* The way in to the vector kernels. */
#ifndef VIEWLAB_DSP_SIMD_SELECT_H
#define VIEWLAB_DSP_SIMD_SELECT_H

#include "table.h"

/* Overwrites entries with their AVX2 versions and returns 1, if this CPU can run them. */
int install_avx2(Dsp *table);

#endif
