"""Counts the CPU time inside kernel calls, which Python's profilers do not see as calls."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from importlib.machinery import ExtensionFileLoader
from inspect import isroutine
from typing import Any
from unittest.mock import patch


class KernelClock:
    """Times one thread's kernel calls. A call that it misses counts as Python's time."""

    def __init__(self) -> None:
        self.seconds = 0.0

    @contextmanager
    def watching(self, package: str) -> Iterator[None]:
        """Swaps each kernel that the package's modules have imported for a timed twin."""
        modules = [module for name, module in sys.modules.items() if name.startswith(package)]
        with ExitStack() as stack:
            for module in modules:
                for name, value in list(vars(module).items()):
                    if _is_kernel(value):
                        timed = self._timed_class if isinstance(value, type) else self._timed
                        stack.enter_context(patch.object(module, name, timed(value)))
            yield

    def _timed_class(self, kernel: Any) -> type:
        """A timed subclass of a compiled class, which cannot be changed itself."""
        methods = {
            name: self._timed(member)
            for name, member in vars(kernel).items()
            if isroutine(member) and (name == "__init__" or not name.startswith("_"))
        }
        return type(kernel.__name__, (kernel,), methods)

    def _timed(self, kernel: Callable[..., object]) -> Callable[..., object]:
        def call(*arguments: object, **keywords: object) -> object:
            start = time.process_time()
            result = kernel(*arguments, **keywords)
            self.seconds += time.process_time() - start
            return result

        return call


def _is_kernel(value: object) -> bool:
    home = getattr(value, "__module__", None) or ""
    if not callable(value) or not home.startswith("viewlab.kernels."):
        return False
    return isinstance(sys.modules[home].__loader__, ExtensionFileLoader)
