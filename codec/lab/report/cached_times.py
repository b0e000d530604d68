"""Says which times were not measured by the run that reports them."""

from viewlab.results.model import Results


def cache_note(results: Results, subject: str = "encodes") -> str:
    """The note on times from the cache and on a reused anchor. It is empty if there are none."""
    total, notes = len(results.points), []
    reused = [point.reused_from for point in results.points if point.reused_from]
    if reused:
        notes.append(
            f"{len(reused)} of the {total} {subject} are the anchor's from {reused[0]}, with that "
            "run's encoding times; a sample of them was coded again, and gave the same bytes"
        )
    if cached := sum(point.from_cache for point in results.points) - len(reused):
        notes.append(
            f"the times of {cached} of the {total} {subject} come from the cache, "
            "as an earlier run measured them"
        )
    return "; and ".join(notes)
