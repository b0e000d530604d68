"""GOP tables and layers, against the reference encoders' logs and the shipped conditions."""

from fractions import Fraction
from pathlib import Path

import pytest

import viewlab
from helpers.reference_cfgs import (
    HM_BASE,
    HM_GROUPS,
    HTM_GROUPS,
    VTM_GROUPS,
    declined,
    imported,
    jct3v_structure,
    low_delay,
    settings_of,
)
from viewlab.codecs.common.planning.gop import plan_pictures
from viewlab.codecs.common.planning.qp_cascade import layer_qp

pytestmark = pytest.mark.usefixtures("command")  # for its folder

# POC, QP, list 0 and list 1 in coding order, from the logs of HM 16.26, VTM 16.0 and HTM 16.2.
HM_LOG = """0 27 - - | 4 29 0 0 | 2 32 0,4 4,0 | 1 37 0,2,4 2,4,0 | 3 35 2 4 | 8 27 - - |
6 32 4,0 8,4 | 5 37 4,6,8 6,8,4 | 7 35 6 8 | 12 29 8 8 | 10 32 8,12 12,8 | 9 37 8,10,12 10,12,8 |
11 35 10 12 | 16 27 - - | 14 32 12,8 16,12 | 13 37 12,14,16 14,16,12 | 15 35 14 16"""
VTM_LOG = """0 33 - - | 4 36 0 0 | 2 41 0,4 4,0 | 1 42 0,2 2,4 | 3 41 2 4 | 8 33 - - |
6 41 4,0 8,4 | 5 42 4,6 6,8 | 7 41 6 8 | 12 36 8 8 | 10 41 8,12 12,8 | 9 42 8,10 10,12 |
11 41 10 12 | 16 33 - - | 14 41 12,8 16,12 | 13 42 12,14 14,16 | 15 41 14 16"""
HTM_BASE_LOG = """0 31 - - | 2 32 0 0 | 1 34 0 2 | 4 32 2,0 2,0 | 3 34 2 4 | 6 32 4,2 4,2 |
5 34 4 6 | 8 31 - - | 7 34 6 8 | 10 32 8 8 | 9 34 8 10"""
HTM_DEPENDENT_LOG = """0 33 0 - | 2 34 0,2 0,2 | 1 36 1,0 2,0 | 4 34 2,4,0 2,0,4 | 3 36 3,2 4,2 |
6 34 4,6,2 4,2,6 | 5 36 5,4 6,4 | 8 33 8 - | 7 36 7,6 8,6 | 10 34 8,10 8,10 | 9 36 9,8 10,8"""


@pytest.mark.parametrize(
    ("text", "view", "log"),
    [
        (HM_GROUPS, 0, HM_LOG),
        (VTM_GROUPS, 0, VTM_LOG),
        (HTM_GROUPS, 0, HTM_BASE_LOG),
        (HTM_GROUPS, 1, HTM_DEPENDENT_LOG),
    ],
    ids=["hm", "vtm", "htm-base", "htm-dependent"],
)
def test_pictures_have_the_order_qps_and_lists_of_the_real_encoder(text, view, log):
    settings, logged = settings_of(text), [entry.split() for entry in log.split("|")]
    layer = settings.model_copy(update={"qp": layer_qp(settings, view, is_depth=False)})
    plans = plan_pictures(layer, len(logged), Fraction(30), is_dependent=bool(view))
    assert logged == [
        [str(plan.index), str(plan.qp), *(",".join(map(str, of)) or "-" for of in plan.lists)]
        for plan in plans
    ]


@pytest.mark.parametrize(
    ("text", "condition"),
    [
        (low_delay("hm"), "low-delay"),
        (f"{HM_BASE}IntraPeriod : 1\nDecodingRefreshType : 1\n", "all-intra"),
        (low_delay("vtm"), "jvet-low-delay"),
        (f"{jct3v_structure()}QP : 35 42\n", "3d-hevc"),
    ],
    ids=["low-delay", "all-intra", "jvet-low-delay", "3d-hevc"],
)
def test_files_that_match_a_shipped_condition_give_its_bytes(text, condition):
    imported(text)
    scene = "{name: courtyard, positions: [0, -1], depth: true}"
    Path("pair.yaml").write_text(f"size: 32x32\nfps: 30\nframes: 10\nscene: {scene}\n")
    for chosen, stream in ((condition, "shipped.bin"), ("lab.yaml", "imported.bin")):
        viewlab.encode("pair.yaml", stream, condition=chosen, qp=40, settings={"preset": "fast"})
    assert Path("imported.bin").read_bytes() == Path("shipped.bin").read_bytes()


def test_only_the_unedited_table_of_jct3v_takes_its_temporal_ids():
    def highest_id(*texts, **options):
        return max(row.temporal_id for row in settings_of(*texts, **options).gop.pictures)

    assert "--keep-temporal-ids" in declined(jct3v_structure())["Frame2"]
    assert highest_id(jct3v_structure()) == 3
    assert highest_id(jct3v_structure(), keep_temporal_ids=True) == 0
    assert highest_id(jct3v_structure().replace("0.68", "0.7")) == 0


def test_lambdas_follow_the_rows_unless_they_come_from_the_qp():
    table = settings_of(HM_GROUPS, "LambdaModifier2 : 2").gop
    assert [row.lambda_factor for row in table.pictures] == [0.5, 0.4, 1.4, 1.4]
    assert (table.intra_lambda_factor, table.scale_lambda_by_qp) == (0.4845, True)
    table = settings_of(HM_GROUPS, "LambdaFromQpEnable : 1\nIQPFactor : 0.3").gop
    assert {row.lambda_factor for row in table.pictures} == {0.57}
    assert (table.intra_lambda_factor, table.scale_lambda_by_qp) == (0.3, False)


@pytest.mark.parametrize("columns", ["0 0 0.45", "0.45"])
def test_the_rows_of_earlier_releases_are_read(columns):
    (row,) = settings_of(f"Frame1 : P 1 2 {columns} 0 0 0 2 2 -1 -2 0").gop.pictures
    assert (row.qp_offset, row.lambda_factor, row.references) == (2, 0.45, (-1, -2))


def test_reference_idcs_win_over_the_listed_references():
    stale = HM_GROUPS.replace("1 2 3 1 1 1", "1 2 3 1 0 1")
    assert settings_of(stale).gop.pictures[1].references == (-2, 2)
    assert "Frame2's reference idcs give -2 2" in imported(stale).notes[0]


def test_a_table_of_fields_becomes_one_of_frames():
    fields = (
        "FieldCoding : 1\nIntraPeriod : 16\nGOPSize : 2\n"
        "Frame1 : B 2 1 0 0 0 0 0.5 0 0 0 4 4 -1 -2 -3 -4 0\n"
        "Frame2 : B 3 2 0 0 0 0 0.5 0 0 0 4 4 -1 -2 -3 -4 0\n"
    )
    settings = settings_of(fields)
    assert [row.references for row in settings.gop.pictures] == [(-1, -2)]
    assert settings.intra_period == 8
    assert {"FieldCoding", "Frame1", "Frame2"} <= declined(fields).keys()


def test_a_row_with_too_many_references_loses_the_farthest():
    text = "Frame1 : B 1 0 0 0 0 0 0.5 0 0 0 2 9 -1 -2 -3 -4 -5 -6 -7 -8 -9 0"
    assert settings_of(text).gop.pictures[0].references == tuple(range(-1, -8, -1))
    assert "at most 7" in declined(text)["Frame1"]


@pytest.mark.parametrize(
    ("text", "before", "after", "key", "reason"),
    [
        (HM_GROUPS, "Frame3: B", "Frame3: P", "Frame3", "one slice type"),
        (HM_GROUPS, "0.17 0 0", "0.17 1 1", "Frame2", "chroma QP"),
        (HM_GROUPS, "RefreshType : 1", "RefreshType : 0", "DecodingRefreshType", "CRA"),
        (HM_GROUPS, "RefreshType : 1", "RefreshType : 2", "DecodingRefreshType", "leading"),
        (VTM_GROUPS, "2 2 -2 2", "1 1 -2", "Frame2", "list 1 is -2 2"),
        (VTM_GROUPS, "3 0 3 0 3 0 2 1", "4 0 4 0 4 0 2 1", "Frame4", "one tc offset"),
        (HTM_GROUPS, "Frame2_l2: B 1 5", "Frame2_l2: B 1 6", "Frame2_l2", "one offset"),
        (
            HTM_GROUPS,
            "Frame1_l1: B 2 1 0 0 0.45",
            "Frame1_l1: B 2 1 0 0 0.5",
            "Frame1_l1",
            "lambda",
        ),
        (HTM_GROUPS, "QP : 31 37", "QP : 31 37 31 39", "QP", "one QP offset"),
        (HTM_GROUPS, "SAO : 1 0", "SAO : 1", "SAO", "depth never"),
    ],
    ids=lambda value: value[:12],
)
def test_a_structure_that_viewlab_cannot_follow_is_listed(text, before, after, key, reason):
    assert key not in declined(text)
    assert reason in declined(text.replace(before, after))[key]


def test_layers_give_the_views_and_their_qps():
    settings = settings_of(HTM_GROUPS, "IvResPredFlag : 0")
    views = settings.multiview
    assert (settings.encoder.codec, views.views, views.depth) == ("3d-hevc", 2, True)
    assert (settings.qp, views.depth_qps, views.dependent_qp_offset) == (31, ((31, 37),), 2)
    # The first is switched off, and the second is off in HTM unless a file asks for it.
    assert not settings.tools.is_on("residual_prediction")
    assert not settings.tools.is_on("synthesis_optimisation")


def test_textures_without_a_3d_tool_are_mv_hevc():
    rows = [line for line in HTM_GROUPS.splitlines() if "_l2" in line]
    textures = "NumberOfLayers : 2\nDepthFlag : 0\nViewOrderIndex : 0 1\nQP : 31\nSAO : 1\n"
    textures += "LoopFilterDisable : 0\nProfile : main main multiview-main\n"
    settings = settings_of(HTM_GROUPS, textures + "\n".join(rows).replace("_l2", "_l1"))
    views = settings.multiview
    assert (settings.encoder.codec, views.views, views.depth) == ("hevc", 2, False)
    assert (views.structure, views.dependent_qp_offset) == ("joint", 2)
