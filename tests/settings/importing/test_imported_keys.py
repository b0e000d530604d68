"""How files are read, and what becomes of each key."""

import json
import os
import re
from operator import attrgetter
from pathlib import Path

import pytest

import viewlab
from helpers.manual import PAGES
from helpers.reference_cfgs import (
    HM_GROUPS,
    HTM_GROUPS,
    VTM_GROUPS,
    declined,
    imported,
    settings_of,
)
from viewlab.settings.importing.key_page import with_current_keys
from viewlab.settings.resolve import resolve_settings

pytestmark = pytest.mark.usefixtures("command")  # for its folder


def test_every_line_falls_in_one_class():
    lines = {
        "SAO : 1": "overridden",
        "SAO : 0": "honoured",
        "SliceMode : 0": "same",
        "SliceArgument : 99": "no_effect",
        "RDOQ :": "no_effect",
        "SearchRange : 8": "search",
        "ReconFile : r.yuv": "reporting",
        "WaveFrontSynchro : 1": "not_honoured",
        "SaO : 1": "not_honoured",
        "QP = 27": "not_honoured",
    }
    result = imported(HM_GROUPS, "\n".join(lines))
    own = [key for key in result.keys if key.file == "2.cfg"]
    assert [(key.line, key.status) for key in own] == list(enumerate(lines.values(), 1))
    assert len(result.keys) == len(lines) + len(HM_GROUPS.splitlines())
    assert result.not_honoured[1].reason == "unknown key; did you mean SAO?"
    assert "2.cfg:8: WaveFrontSynchro : 1" in Path("lab.yaml").read_text()
    assert not resolve_settings("lab.yaml").tools.is_on("sao")


@pytest.mark.parametrize(
    ("base", "line", "setting", "value"),
    [
        (HM_GROUPS, "MaxCUSize : 32", "ctu_size", 32),
        (HM_GROUPS, "InternalBitDepth : 0", "bit_depth", None),
        (HM_GROUPS, "MaxCuDQPDepth : 2", "qp_group_size", 16),
        (HM_GROUPS, "CrQpOffset : -2", "cr_qp_offset", -2),
        (HM_GROUPS, "LoopFilterDisable : 1", "tools.deblocking", False),
        (HM_GROUPS, "TemporalFilter : 1", "tools.temporal_filter", True),
        (HM_GROUPS, "RateControl : 1\nTargetBitrate : 250500", "kbps", 250.5),
        (VTM_GROUPS, "Affine : 1\nPROF : 1", "tools.prof", True),
        (VTM_GROUPS, "DeblockingFilterOffsetInPPS : 0", "vvc.tc_offsets", (-2, -1, 1)),
        (VTM_GROUPS, "DeblockingFilterOffsetInPPS : 1", "vvc.tc_offsets", (-2,)),
        (
            VTM_GROUPS,
            "QpInValCb : 20\nQpOutValCb : 20",
            "vvc.chroma_qp_table",
            ((20, 20), (21, 21)),
        ),
        (VTM_GROUPS, "MaxMTTHierarchyDepth : 1", "search.vvc.inter_tree_depth", 1),
        (VTM_GROUPS, "MaxMTTHierarchyDepthI : 2", "search.vvc.intra_tree_depth", 2),
        (VTM_GROUPS, "SphereVideo : 1\nCodingPERP : 1", "sphere.projection", "perp"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_key_becomes_its_setting(base, line, setting, value):
    assert attrgetter(setting)(settings_of(base, line)) == value
    assert line.split()[0] not in declined(base, line)


def test_an_omitted_key_has_the_reference_encoders_default():
    hm, vtm = settings_of("AMP : 1"), settings_of("CTUSize : 64")
    assert (hm.qp, hm.max_transform_depth, hm.tools.is_on("transform_skip")) == (30, 2, False)
    assert (vtm.merge_candidates, vtm.tools.is_on("affine")) == (5, False)
    assert vtm.vvc.chroma_qp_table == ((25, 25), (33, 32), (43, 37))
    (default,) = imported("AMP : 1").not_honoured
    assert (default.key, default.value, default.file) == ("QuadtreeTUMaxDepthIntra", "1", None)


@pytest.mark.parametrize(
    ("base", "line", "setting", "value"),
    [
        (HM_GROUPS, "InternalBitDepth : 12", "bit_depth", 10),
        (HM_GROUPS, "QP : 27.5", "qp", 27),
        (HM_GROUPS, "MaxNumMergeCand : 6", "merge_candidates", 5),
        (HM_GROUPS, "NumTileColumnsMinus1 : 1", "qp", 29),
        (HM_GROUPS, "ChromaFormatIDC : 444", "qp", 29),
        (HM_GROUPS, "IBC : 1", "tools.ibc", False),
        (VTM_GROUPS, "MTS : 3", "tools.mts", True),
        (VTM_GROUPS, "SignHideFlag : 1", "tools.sign_hiding", False),
        (HTM_GROUPS, "InterSdcFlag : 0", "tools.segment_dc", True),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_value_that_viewlab_cannot_code_is_listed_and_the_rest_imports(
    base, line, setting, value
):
    assert line.split()[0] in declined(base, line)
    assert attrgetter(setting)(resolve_settings("lab.yaml")) == value


def test_the_dialect_is_told_from_the_keys_or_stated():
    texts = HM_GROUPS, HTM_GROUPS, VTM_GROUPS, "QP : 20"
    assert [imported(text).dialect for text in texts] == ["hm", "htm", "vtm", "hm"]
    assert settings_of("QP : 60", dialect="VTM").qp == 60
    with pytest.raises(viewlab.InputError, match="unknown dialect 'jm'"):
        imported("QP : 20", dialect="jm")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_a_file_from_windows_reads_the_same(encoding):
    plain = settings_of(HM_GROUPS)
    text = HM_GROUPS.replace(" : ", "\t:\t").replace("\n", "\t# réglé: 1\r\n")
    Path("1.cfg").write_bytes(text.encode(encoding))
    assert viewlab.import_config("1.cfg", "lab.yaml").not_honoured == ()
    assert resolve_settings("lab.yaml") == plain


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("QP : high", "2.cfg: line 1: QP: expected a number, not 'high'"),
        ("\nIntraPeriod : 2.5", "2.cfg: line 2: IntraPeriod: expected a whole number"),
        ("QP : 30 3g", "2.cfg: line 1: QP: expected a number, not '3g'"),
        ("GOPSize : 8", "2.cfg: line 1: GOPSize: it is 8, but no file has Frame5"),
        ("Frame2 : B 2 1 0 0", "2.cfg: line 1: Frame2: a chroma QP offset is missing"),
        ("Frame1 : B 4 0 0 0 0 0 1 0 0 0 1 1 -1 0", "2.cfg: the GOP table from line 1"),
        ("Dear colleague", "2.cfg: line 1: expected 'Key : value' or a row of a camera file"),
        ("0 0 9 100 0 0 10", "2.cfg: line 1: expected 8 values"),
        ("0 0 9 100 0 0 10 90", "2.cfg: each camera file needs one sequence's file"),
        ("SourceWidth : 64", "2.cfg: line 1: SourceWidth: no file gives the SourceHeight"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_no_output(command, text, message):
    Path("1.cfg").write_text(HM_GROUPS)
    Path("2.cfg").write_text(text)
    status, out, err = command("import-config 1.cfg 2.cfg -o lab.yaml")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert sorted(path.name for path in Path().iterdir()) == ["1.cfg", "2.cfg"]


def test_the_output_is_yaml_and_no_input(command):
    Path("a.yaml").write_text(HM_GROUPS)
    assert "this is also an input" in command("import-config a.yaml -o a.yaml").err
    assert "ends in .yaml" in command("import-config a.yaml -o a").err
    assert Path("a.yaml").read_text() == HM_GROUPS


def test_the_report_names_every_key_within_100_columns(command):
    text = f"{HTM_GROUPS}{'Long' * 40} : \x1b[2J\n"
    Path("1.cfg").write_text(text)
    status, out, _ = command("import-config 1.cfg -o lab.yaml")
    assert status == 0
    assert max(map(len, out.splitlines())) <= 100
    assert "\x1b" not in out
    assert set(re.findall(r"^\w+", HTM_GROUPS, re.MULTILINE)) <= set(out.split())
    printed = json.loads(command("import-config 1.cfg -o lab.yaml --json").out)
    assert len(printed["keys"]) == len(text.splitlines())
    assert [key["line"] for key in printed["not_honoured"]] == [len(text.splitlines())]


def test_the_manual_has_the_current_table_of_keys():
    page = PAGES["import-config.md"]
    assert with_current_keys(page) == page
    assert "| `IntraPeriod` = -1 |" in page


@pytest.mark.skipif("VIEWLAB_REFERENCE_CFGS" not in os.environ, reason="needs the real files")
def test_every_coding_file_of_the_reference_encoders_imports_and_encodes():
    folder = Path(os.environ["VIEWLAB_REFERENCE_CFGS"])
    names = re.compile(r"encoder_(randomaccess|lowdelay|intra)|baseCfg|fullCfg")
    files = [path for path in sorted(folder.rglob("*.cfg")) if names.match(path.name)]
    assert files
    scene = "{name: courtyard, positions: [0, -1, 1], depth: true}"
    Path("views.yaml").write_text(f"size: 32x32\nfps: 30\nframes: 34\nscene: {scene}\n")
    for path in files:
        viewlab.import_config(path, "lab.yaml")
        result = viewlab.encode(
            "views.yaml", "out.bin", condition="lab.yaml", settings={"preset": "fast"}
        )
        assert result.frames == 34, path
