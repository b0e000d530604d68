"""Tells the user, once each, of a stream's properties and of faults that spare its pictures."""

from collections.abc import Iterable

from viewlab.video.clip import note


class StreamNotes:
    """Collects and logs the notes on one stream. Without an `origin` it says nothing."""

    def __init__(self, origin: str | None) -> None:
        self.origin = origin
        self._said: set[str] = set()
        self._first_fault, self._fault_count = "", 0

    def remark(self, remarks: Iterable[str]) -> None:
        """Logs the remarks that are new, on one line."""
        if new := [text for text in dict.fromkeys(remarks) if text not in self._said]:
            self._said.update(new)
            if self.origin:
                note(self.origin, "; ".join(new))

    def fault(self, text: str) -> None:
        self._first_fault = self._first_fault or text
        self._fault_count += 1

    def report_faults(self) -> None:
        """Logs the faults. Call it last, so that a refused stream gets only its error."""
        if self._fault_count:
            more = f" (and {self._fault_count - 1} more)" * (self._fault_count > 1)
            self.remark([f"{self._first_fault}{more}; the pictures do not depend on that"])
