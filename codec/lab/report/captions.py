"""The sentences that say what a table or a figure shows, and where its figures come from."""

from collections.abc import Iterable, Sequence

from viewlab.results.model import Results
from viewlab.results.variant_traits import CommonTraits, traits_of
from viewlab.settings.rate_points import RatePoints

_ORIGINS = {
    "logs": "The figures of {} come from logs: viewlab has not measured them.",
    "streams": "The streams of {} were coded beforehand, and measured by viewlab.",
}


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


class Circumstances:
    """How each variant of a run came about."""

    def __init__(self, results: Results) -> None:
        self._results, self._traits = results, traits_of(results.variants, CommonTraits)

    def of_kind(self, kind: str, variants: Iterable[str]) -> list[str]:
        return [name for name in dict.fromkeys(variants) if self._traits[name].encoder.kind == kind]

    def coded(self, variants: Iterable[str]) -> list[str]:
        """Those that the run itself has coded."""
        return [name for name in variants if self._traits[name].encoder.kind not in _ORIGINS]

    def setting(self, variants: Iterable[str]) -> str:
        """The end of a caption. A stored variant's condition is unknown, so it names none."""
        results = self._results
        conditions = [*dict.fromkeys(self._traits[name].condition for name in self.coded(variants))]
        under = f", under {listed(conditions)}" if conditions else ""
        if results.point_kind == "qp" and isinstance(results.rate_points, list):
            return f"{under}, at QP {RatePoints('qp', results.rate_points)}"
        return f"{under}, at target rates"

    def origins(self, variants: Sequence[str], *, has_times: bool = False) -> list[str]:
        """A remark for each kind of variant that the run has not coded."""
        kinds = {kind: self.of_kind(kind, variants) for kind in _ORIGINS}
        remarks = [_ORIGINS[kind].format(listed(own)) for kind, own in kinds.items() if own]
        if has_times and remarks:
            remarks.append("A time from a log is that of the machine that wrote it.")
        return remarks
