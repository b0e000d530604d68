from viewlab.kernels.dsp.benchmark import time_kernels
from viewlab.kernels.dsp.harness import Kernel, is_vectorised


def test_every_kernel_is_timed_on_each_path_that_has_it():
    timings = time_kernels(seconds_each=0)
    assert {(timing.kernel, timing.vector is not None) for timing in timings} == {
        (kernel.name.lower(), is_vectorised(kernel)) for kernel in Kernel
    }
