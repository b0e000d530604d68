import pytest

from helpers.experiments import write_experiment
from viewlab.lab.execution.jobs import plan_jobs
from viewlab.lab.experiment.definition import load_experiment
from viewlab.support.errors import InputError


def test_rate_points_default_to_those_of_the_condition(tmp_path):
    (tmp_path / "mine.yaml").write_text("extends: all-intra\nqp: [25, 30, 35, 40]\n")
    experiment = load_experiment(write_experiment(tmp_path, condition="mine.yaml"), {})
    assert [job.settings.qp for job in plan_jobs(experiment)[:4]] == [25, 30, 35, 40]


def test_letter_case_and_the_spelling_of_numbers_do_not_matter(tmp_path):
    path = tmp_path / "experiment.yaml"
    loose = """
    Sequences: courtyard-small
    Condition: Low-Delay
    Frames: "3"
    KBPS: [1e3, "62.5"]
    Settings: {Preset: FAST, Refresh: IDR, Bit_Depth: 1e1, Intra_Period: Auto, Metrics: SSIM}
    Variants: {Anchor: {Tools: {HMVP: On}, GOP.Slice_Type: p}}
    Ablation: SAO
    """
    clean = """
    sequences: [courtyard-small]
    condition: low-delay
    frames: 3
    kbps: [62.5, 1000]
    settings: {preset: fast, refresh: idr, bit_depth: 10, intra_period: auto, metrics: [ssim]}
    variants: {Anchor: {tools: {hmvp: true}, gop.slice_type: P}}
    ablation: [sao]
    """
    found = []
    for text, overrides in ((loose, {"Repeats": 2}), (clean, {"repeats": 2})):
        path.write_text(text)
        found.append(
            [(job.name, job.settings) for job in plan_jobs(load_experiment(path, overrides))]
        )
    assert found[0] == found[1]
    assert len(found[0]) == 8


def test_overrides_beat_shared_settings_but_not_a_variants_own(tmp_path):
    path = write_experiment(
        tmp_path, settings={"ctu_size": 64}, variants={"anchor": None, "own": {"ctu_size": 16}}
    )
    experiment = load_experiment(path, {"ctu_size": 32, "qp": 30, "frames": 2})
    assert [settings.ctu_size for settings in experiment.variants.values()] == [32, 16]
    assert experiment.rate_points.values == [30]
    assert experiment.sources[0].sequence.frame_count == 2


@pytest.mark.parametrize("qp", [[27, 22], "27,22"])
def test_rate_points_may_be_given_with_or_without_brackets(tmp_path, qp):
    assert load_experiment(write_experiment(tmp_path), {"qp": qp}).rate_points.values == [22, 27]


@pytest.mark.parametrize(
    ("keys", "overrides", "expected"),
    [
        ({}, {}, "500 kbps"),
        ({"qp": [30]}, {}, "QP 30"),
        ({"qp": [30]}, {"kbps": 62.5}, "62.5 kbps"),
        ({"kbps": [90]}, {"qp": 20}, "QP 20"),
    ],
)
def test_the_nearest_rate_points_replace_those_of_either_kind(tmp_path, keys, overrides, expected):
    (tmp_path / "mine.yaml").write_text("extends: all-intra\nkbps: [500]\nsettings: {kbps: 7}")
    path = write_experiment(tmp_path, condition="mine.yaml", **keys)
    job, _ = plan_jobs(load_experiment(path, overrides))
    assert job.name == f"anchor, courtyard-small, {expected}"
    assert job.settings.kbps == (job.point if "kbps" in expected else None)


def test_each_sequence_may_have_its_own_rates(tmp_path):
    rates = {"courtyard-small": [80.0, 62.5], "meadow-small": [10, 20], "unused": [1, 2]}
    path = write_experiment(tmp_path, sequences=list(rates)[:2], kbps=rates, variants={"a": {}})
    assert [job.stream for job in plan_jobs(load_experiment(path, {}))] == [
        "streams/a/courtyard-small_kbps62_5.hevc",
        "streams/a/courtyard-small_kbps80.hevc",
        "streams/a/meadow-small_kbps10.hevc",
        "streams/a/meadow-small_kbps20.hevc",
    ]


def test_a_fault_in_an_override_is_not_blamed_on_the_file(tmp_path):
    with pytest.raises(InputError, match=r"^--set: sequences: absent"):
        load_experiment(write_experiment(tmp_path), {"sequences": "absent"})


def test_a_variant_may_have_its_own_condition(tmp_path):
    path = write_experiment(tmp_path, variants={"anchor": {}, "ld": {"condition": "low-delay"}})
    variants = load_experiment(path, {}).variants
    assert [settings.condition for settings in variants.values()] == ["random-access", "low-delay"]


def test_a_path_is_relative_to_where_it_was_written(tmp_path, monkeypatch):
    for folder, frames in ((tmp_path / "file", 3), (tmp_path / "shell", 4)):
        folder.mkdir()
        (folder / "a_16x16_25fps_8bit.yuv").write_bytes(bytes(384 * frames))
    path = write_experiment(tmp_path / "file", sequences=["a_16x16_25fps_8bit.yuv"], frames=None)
    monkeypatch.chdir(tmp_path / "shell")
    from_file = load_experiment(path, {})
    from_shell = load_experiment(path, {"sequences": "a_16x16_25fps_8bit.yuv"})
    assert from_file.sources[0].sequence.frame_count == 3
    assert from_shell.sources[0].sequence.frame_count == 4


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"sequence": ["x"]}, "did you mean 'sequences'"),
        ({"sequences": []}, "at least one"),
        ({"sequences": ["courtyard-small", "absent.y4m"]}, "absent.y4m"),
        ({"sequences": ["courtyard-small", "courtyard-small"]}, "two are named"),
        ({"frames": 0}, "at least 1"),
        ({"frames": 10**6}, "1000000"),
        ({"qp": [22, 64]}, "from 0 to 63"),
        ({"qp": [22, 22]}, "twice"),
        ({"qp": [22], "kbps": [100]}, "not both"),
        ({"kbps": [100, 0]}, r"kbps\[1\]: 0 is out of range"),
        ({"kbps": [100, 100.0]}, "twice"),
        ({"kbps": [True]}, "expected a number"),
        ({"kbps": {"a": [1, -2]}}, r"kbps.a\[1\]: -2 is out of range"),
        ({"kbps": {"a": [1, 2], "b": [1]}}, "'a' has 2, 'b' has 1"),
        ({"kbps": {"other": [100]}}, "no rates for 'courtyard-small'"),
        ({"settings": {"kbps": 100}}, "top level"),
        ({"variants": {"a": {"kbps": 100}}}, "top level"),
        ({"condition": "random-acess"}, "did you mean 'random-access'"),
        ({"variants": {}}, "variants"),
        ({"variants": {"a": {}, "b": {"tools": {"soa": False}}}}, "variants.b.*'sao'"),
        ({"variants": {"a": {"qp": 30}}}, "top level"),
        ({"variants": {"a": {}, "A": {}}}, "two are named"),
        ({"variants": {"a\nb": {}}}, "printable"),
        ({"variants": {"a": {"condition": "lowdelay"}}}, "variants.a: condition: .*'low-delay'"),
        ({"variants": {"a": {"QP": 30}}}, "top level"),
        ({"sequences": ["absent"] * 1001}, "sequences: has more than the limit of 1000"),
        ({"sweep": {"seed": list(range(999))}}, "1001 variants, but the limit is 1000"),
        ({"qp": list(range(52)), "repeats": 1000}, "104000 jobs, but the limit is 100000"),
    ],
)
def test_a_fault_is_named_with_its_file(tmp_path, keys, message):
    with pytest.raises(InputError, match=f"experiment.yaml.*{message}"):
        load_experiment(write_experiment(tmp_path, **keys), {})


def test_a_misspelt_shipped_experiment_gets_the_nearest_name():
    with pytest.raises(InputError, match="did you mean 'demo'"):
        load_experiment("dmeo", {})


def test_the_standard_tools_experiment_switches_off_one_tool_at_a_time():
    experiment = load_experiment("standard-tools", {"sequences": ["courtyard-small"], "frames": 1})
    switched_off = [
        [tool for tool, on in settings.tools if not on and tool in ("sao", "amp", "rdoq", "tmvp")]
        for settings in experiment.variants.values()
    ]
    assert switched_off == [[], ["sao"], ["amp"], ["rdoq"], ["tmvp"]]
