"""Nudges lambda by a seed, so that close decisions fall differently at no expected cost."""

import hashlib

_ONE = 1 << 16
_MAX_CHANGE = _ONE // 64  # with less, the encodes of a short clip stay too much alike


def perturbed_lambda(lambda_q16: int, seed: int, layer: int, index: int) -> int:
    """A lambda drawn evenly around `lambda_q16`, whatever the order of coding."""
    if seed == 0:
        return lambda_q16
    digest = hashlib.sha256(f"{seed} {layer} {index}".encode()).digest()
    change = int.from_bytes(digest[:8]) % (2 * _MAX_CHANGE + 1) - _MAX_CHANGE
    return (lambda_q16 * (_ONE + change) + _ONE // 2) // _ONE
