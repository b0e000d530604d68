"""Fills the kernel table at import, from what the CPU offers and VIEWLAB_SIMD allows."""

import logging
import os

from viewlab.kernels.dsp.portable cimport install_portable


cdef extern from "simd/select.h":
    bint install_avx2(Dsp* table)


cdef bint fill_table(Dsp* table, bint use_vectors) noexcept:
    """Fills the table, and returns whether any vector kernels went into it."""
    install_portable(table)
    return use_vectors and install_avx2(table)


cdef bint vectors_allowed():
    choice = os.environ.get("VIEWLAB_SIMD") or "auto"
    if choice not in ("auto", "none"):
        # Both paths give the same bytes, so this is no reason to fail an import.
        logging.getLogger(__name__).warning(
            "VIEWLAB_SIMD=%r is neither 'auto' nor 'none'; using the portable kernels", choice
        )
    return choice == "auto"


cdef bint uses_avx2 = fill_table(&dsp, vectors_allowed())


def active_path():
    """The kernels in use: "avx2" or "portable"."""
    return "avx2" if uses_avx2 else "portable"
