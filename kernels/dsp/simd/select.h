/* The way in to the vector kernels. */
#ifndef VIEWLAB_DSP_SIMD_SELECT_H
#define VIEWLAB_DSP_SIMD_SELECT_H

#include "table.h"

#if defined(__x86_64__) && defined(__GNUC__)
#define COMPILES_AVX2
#endif

/* Overwrites entries with their AVX2 versions and returns 1, if this CPU can run them. */
int install_avx2(Dsp *table);

void install_deblock_avx2(Dsp *table);
void install_distortion_avx2(Dsp *table);
void install_forward_transform_avx2(Dsp *table);
void install_interpolation_avx2(Dsp *table);
void install_intra_avx2(Dsp *table);
void install_inverse_transform_avx2(Dsp *table);
void install_phases_avx2(Dsp *table);
void install_quantize_avx2(Dsp *table);
void install_samples_avx2(Dsp *table);
void install_sao_avx2(Dsp *table);
void install_warp_avx2(Dsp *table);

void install_vvc_alf_avx2(VvcDsp *table);
void install_vvc_alf_classes_avx2(VvcDsp *table);
void install_vvc_bdof_avx2(VvcDsp *table);
void install_vvc_blending_avx2(VvcDsp *table);
void install_vvc_deblock_avx2(VvcDsp *table);
void install_vvc_dmvr_avx2(VvcDsp *table);
void install_vvc_fitting_avx2(VvcDsp *table);
void install_vvc_forward_transform_avx2(VvcDsp *table);
void install_vvc_intra_avx2(VvcDsp *table);
void install_vvc_residual_avx2(VvcDsp *table);
void install_vvc_samples_avx2(VvcDsp *table);
void install_vvc_spectrum_avx2(VvcDsp *table);
void install_vvc_trellis_avx2(VvcDsp *table);

#endif
