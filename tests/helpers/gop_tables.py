"""Settings with every kind of prediction structure, for property tests."""

from hypothesis import strategies

from viewlab.settings.overlays import Overlay
from viewlab.settings.resolve import resolve_settings

HM_16_8_RANDOM_ACCESS = {
    "intra_qp_offset": 0,
    "intra_lambda_factor": 0.3705,
    "scale_lambda_by_qp": True,
    "pictures": [
        {
            "position": position,
            "references": references,
            "temporal_id": level,
            "qp_offset": level + 1,
            "lambda_factor": (0.442, 0.3536, 0.3536, 0.68)[level],
        }
        for position, level, references in [
            (8, 0, [-8, -12, -16]),
            (4, 1, [-4, -8, 4]),
            (2, 2, [-2, -6, 2, 6]),
            (1, 3, [-1, 1, 3, 7]),
            (3, 3, [-1, -3, 1, 5]),
            (6, 2, [-2, -6, 2]),
            (5, 3, [-1, -5, 1, 3]),
            (7, 3, [-1, -3, -7, 1]),
        ]
    ],
}
# Its size is odd, its last picture is coded in the middle, and sub-layer 0 keeps a higher picture.
IRREGULAR = {
    "active_references": 3,
    "pictures": [
        {"position": 1, "references": [-1, -2], "temporal_id": 1},
        {"position": 3, "references": [-2, -3, -4], "active_references": 1},
        {"position": 2, "references": [-1, -3, 1]},
    ],
}


def settings_for(condition, **values):
    return resolve_settings(condition, Overlay(values, "test"))


_STRUCTURES = [
    *map(settings_for, ["all-intra", "random-access", "low-delay", "low-delay-p"]),
    settings_for("random-access", gop={"slice_type": "P", "active_references": 4}),
    settings_for("random-access", gop=HM_16_8_RANDOM_ACCESS),
    settings_for("random-access", gop=IRREGULAR),
]

any_structure = strategies.builds(
    lambda settings, **values: settings.model_copy(update=values),
    strategies.sampled_from(_STRUCTURES),
    intra_period=strategies.integers(0, 50),
    refresh=strategies.sampled_from(["cra", "idr"]),
    qp=strategies.integers(0, 51),
)
