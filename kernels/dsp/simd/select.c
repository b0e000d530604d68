/* Asks the CPU which vector kernels it can run. */
#include "select.h"

int install_avx2(Dsp *table) {
#ifdef COMPILES_AVX2
    if (__builtin_cpu_supports("avx2")) {
        install_deblock_avx2(table);
        install_distortion_avx2(table);
        install_forward_transform_avx2(table);
        install_interpolation_avx2(table);
        install_intra_avx2(table);
        install_inverse_transform_avx2(table);
        install_phases_avx2(table);
        install_quantize_avx2(table);
        install_samples_avx2(table);
        install_sao_avx2(table);
        install_warp_avx2(table);
        install_vvc_alf_avx2(&table->vvc);
        install_vvc_alf_classes_avx2(&table->vvc);
        install_vvc_bdof_avx2(&table->vvc);
        install_vvc_blending_avx2(&table->vvc);
        install_vvc_deblock_avx2(&table->vvc);
        install_vvc_dmvr_avx2(&table->vvc);
        install_vvc_fitting_avx2(&table->vvc);
        install_vvc_forward_transform_avx2(&table->vvc);
        install_vvc_intra_avx2(&table->vvc);
        install_vvc_residual_avx2(&table->vvc);
        install_vvc_samples_avx2(&table->vvc);
        install_vvc_spectrum_avx2(&table->vvc);
        install_vvc_trellis_avx2(&table->vvc);
        return 1;
    }
#endif
    (void)table;
    return 0;
}
