"""Portable kernels follow the standard, and vector kernels follow the portable ones.

Whole buffers are compared, so a write to a guard sample or to an input fails too. The portable
kernels of VVC have no formula here, since its conformance streams judge them.
"""

import numpy as np
import pytest

from helpers import dsp_formulas
from helpers.vvc_level_cases import LevelCase
from viewlab.kernels.dsp.harness import Kernel, call, is_vectorised


def each_of(kernels):
    return pytest.mark.parametrize("kernel", kernels, ids=lambda kernel: kernel.name.lower())


def formula(kernel, arguments):
    return getattr(dsp_formulas, kernel.name.lower())(*arguments) or 0


def portable(kernel, arguments):
    return call(kernel, arguments, vector=False)


def vector(kernel, arguments):
    return call(kernel, arguments, vector=True)


def assert_agree(reference, tested, kernel, seeds):
    for seed in seeds:
        case = LevelCase(kernel, seed)
        initial = [buffer.copy() for buffer in case.buffers]
        expected_result = reference(kernel, case.arguments)
        for part in case.scratch:
            part[:] = 0
        expected = [buffer.copy() for buffer in case.buffers]
        for buffer, contents in zip(case.buffers, initial, strict=True):
            buffer[:] = contents
        assert tested(kernel, case.arguments) == expected_result, f"seed {seed}"
        for part in case.scratch:
            part[:] = 0
        assert all(map(np.array_equal, case.buffers, expected)), f"seed {seed}"


@each_of([kernel for kernel in Kernel if not kernel.name.startswith("VVC_")])
def test_portable_kernel_computes_the_formula(kernel):
    assert_agree(formula, portable, kernel, range(200))


@each_of(Kernel)
def test_vector_kernel_matches_its_portable_twin(kernel):
    if not is_vectorised(kernel):
        pytest.skip("no vector version for this CPU")
    assert_agree(portable, vector, kernel, range(200, 600))


@pytest.mark.parametrize("run", [portable, vector])
def test_largest_squared_error_does_not_overflow(run):
    black, white = np.zeros((65, 64), np.uint16), np.full((65, 64), 1023, np.uint16)
    assert run(Kernel.SSE, (black, white, 64, 64)) == 64 * 64 * 1023**2


@pytest.mark.parametrize("run", [portable, vector])
@pytest.mark.parametrize("size", [4, 8, 16, 32])
def test_full_swing_basis_functions_do_not_overflow_the_forward_transform(run, size):
    for signs in dsp_formulas.transform_matrix(size, dsp_formulas.DCT):
        source = np.pad(1023 * (np.outer(signs, signs) > 0), (0, 16)).astype(np.uint16)
        blocks = source[:size, :size], (1023 - source)[:size, :size]
        expected, actual = np.empty((2, size * size), np.int16)
        arguments = (*blocks, size.bit_length() - 1, dsp_formulas.DCT, 10)
        formula(Kernel.FORWARD_TRANSFORM, (expected, *arguments))
        run(Kernel.FORWARD_TRANSFORM, (actual, *arguments))
        assert np.array_equal(actual, expected)


@pytest.mark.parametrize("run", [portable, vector])
def test_worst_half_sample_interpolation_fits_with_its_bias(run):
    taps = dsp_formulas.LUMA_TAPS[2].astype(np.int16)
    samples = np.tile(1023 * (np.outer(taps, taps) > 0), (4, 4)).astype(np.uint16)
    out = np.empty((16, 16), np.int16)
    run(Kernel.INTERPOLATE, (out, samples[3:, 3:], 16, 16, taps, taps, 8, 10))
    peak = (88 * (88 * 1023 >> 2) - 24 * (-24 * 1023 >> 2)) >> 6
    assert peak > 32767
    assert out[0, 0] == peak - dsp_formulas.BIAS
