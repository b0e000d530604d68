/* Asks the CPU which vector kernels it can run. */
#include "select.h"

int install_avx2(Dsp *table) {
    (void)table;
    return 0;
}
