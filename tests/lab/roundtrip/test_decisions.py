"""The record of a search, held against the stream that the search wrote and against its source."""

import tracemalloc

import numpy as np
import pytest

import viewlab
from helpers.experiments import write_experiment
from helpers.learning import CONDITIONS, encode, in_each_codec, pictures_in, scene
from helpers.manual import PAGES
from viewlab.kernels.common.steering import CANDIDATE_KINDS, FEATURE_NAMES, SPLITS


@pytest.fixture(scope="module", params=CONDITIONS)
def recorded(request, tmp_path_factory):
    folder, codec = tmp_path_factory.mktemp("decisions"), request.param
    stream, _ = encode(folder, codec, {"preset": "reference"}, decisions=folder / "d.npz")
    return folder, codec, stream, pictures_in(folder / "d.npz")


def test_recording_changes_no_byte_and_no_thread_changes_the_record(recorded):
    folder, codec, stream, _ = recorded
    settings = {"preset": "reference"}
    assert encode(folder, codec, settings, name="plain.bin")[0].read_bytes() == stream.read_bytes()
    encode(folder, codec, settings, name="other.bin", threads=3, decisions=folder / "other.npz")
    assert (folder / "other.npz").read_bytes() == (folder / "d.npz").read_bytes()


def test_the_kept_leaves_are_the_streams_coding_units(recorded):
    *_, stream, pictures = recorded
    for picture in viewlab.inspect(stream):
        own = pictures.pop((picture.layer, picture.index))
        pictures[picture.layer, picture.index] = own
        nodes, box = own["nodes"], ["x", "y", "width", "height"]
        leaves = nodes[nodes["is_kept"] & (nodes["split"] == 0)]
        assert leaves[leaves["tree"] < 2][box].tolist() == picture.coding_units[box].tolist()
        assert leaves[leaves["tree"] == 2][box].tolist() == picture.chroma_units[box].tolist()
        assert own["bits"] == picture.bits
        # The search's count of bits is an estimate, and leaves out headers and loop filters.
        assert leaves["bits"].sum() == pytest.approx(picture.ctu_bits.sum(), rel=0.2, abs=120)


def test_costs_add_up_and_the_losers_are_there(recorded):
    _, codec, _, pictures = recorded
    for own in pictures.values():
        nodes, candidates, splits = own["nodes"], own["candidates"], own["splits"]
        for rows in (nodes[nodes["split"] >= 0], candidates, splits):
            added = rows["distortion"] + nodes["lambda"][0] * rows["bits"]
            np.testing.assert_allclose(rows["cost"], added, rtol=1e-4)
        assert (nodes["cost"] <= nodes["unsplit_cost"] + abs(nodes["unsplit_cost"]) / 1e4).all()
        children = nodes[nodes["parent"] >= 0]
        assert (splits["node"][children["origin"]] == children["parent"]).all()
        winners = splits[splits["is_kept"]]
        assert (winners["cost"] == nodes["cost"][winners["node"]]).all()
        least = np.full(len(nodes), np.inf, np.float32)
        whole = candidates[candidates["kind"] != CANDIDATE_KINDS.index("intra_luma")]
        np.minimum.at(least, whole["node"], whole["cost"])
        assert (np.isfinite(least) == np.isfinite(nodes["unsplit_cost"])).all()
        if codec != "vvc":  # whose candidates' errors are estimated from their coefficients
            assert (least == nodes["unsplit_cost"]).all()
    first = pictures["texture0", 0]
    assert len(first["candidates"]) > len(first["nodes"]) > first["nodes"]["is_kept"].sum()


def test_the_features_of_the_source_are_their_closed_forms(recorded):
    folder, codec, _, pictures = recorded
    luma = next(viewlab.open_sequence(scene(folder, codec)).frames()).planes[0].astype(float)
    across, down = (abs(np.diff(luma, axis=of, prepend=luma.take([0], of))) for of in (1, 0))
    for node in pictures["texture0", 0]["nodes"][::7]:
        x, y, width, height = map(int, node[["x", "y", "width", "height"]])
        area = np.s_[y : y + height, x : x + width]
        expected = luma[area].mean(), luma[area].var(), across[area].mean(), down[area].mean()
        found = node[["mean", "variance", "gradient_x", "gradient_y"]].tolist()
        assert found == pytest.approx(expected, abs=1 / 16)


def test_the_file_names_its_version_and_the_manual_names_every_field(recorded):
    folder, codec, _, pictures = recorded
    with np.load(folder / "d.npz") as file:
        assert (file["format"], file["format_version"]) == ("viewlab decisions", 1)
        assert (file["codec"], tuple(file["feature_names"])) == (codec, FEATURE_NAMES)
    tables = [pictures["texture0", 0][name] for name in ("nodes", "candidates", "splits")]
    names = [name for table in tables for name in table.dtype.names]
    for name in (*names, *FEATURE_NAMES, *CANDIDATE_KINDS, *SPLITS):
        assert f"`{name}`" in PAGES["training-data.md"]


@in_each_codec
def test_under_rate_control_the_record_is_of_the_pass_that_was_kept(tmp_path, codec):
    stream, _ = encode(tmp_path, codec, qp=None, kbps=300, frames=3, decisions=tmp_path / "d.npz")
    bits = {key: own["bits"] for key, own in pictures_in(tmp_path / "d.npz").items()}
    assert bits == {(of.layer, of.index): of.bits for of in viewlab.decode(stream)}


def test_memory_does_not_follow_the_length_of_the_clip(tmp_path):
    def peak(frames):
        tracemalloc.start()
        encode(tmp_path, "hevc", frames=frames, condition="all-intra", decisions=tmp_path / "d.npz")
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size, (tmp_path / "d.npz").stat().st_size

    peak(2)
    (short, short_file), (long, long_file) = peak(4), peak(36)
    assert long - short < (long_file - short_file) / 4


@pytest.mark.usefixtures("no_report")
def test_an_experiment_keeps_both_files_for_each_job_even_in_pieces_and_from_the_cache(tmp_path):
    keys = {"qp": [32, 37], "frames": 4, "condition": "all-intra", "variants": {"anchor": {}}}
    experiment = write_experiment(tmp_path, keep=["decisions", "arrays"], **keys)

    def kept(name, **options):
        viewlab.run_experiment(experiment, tmp_path / name, jobs=1, **options)
        return {path.name: path.read_bytes() for path in (tmp_path / name).rglob("*.npz")}

    whole = kept("whole")
    stems = [f"courtyard-small_qp{qp}" for qp in (32, 37)]
    assert set(whole) == {f"{stem}.{of}.npz" for stem in stems for of in ("decisions", "arrays")}
    assert kept("cached") == kept("pieces", split=True, cache=False) == whole
    assert kept("whole", overrides={"keep": []}) == {}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--decisions out.hevc", "a path of their own"),
        ("--decisions -", "cannot go to standard output"),
        ("--decisions d.npz --set encoder.kind=x265", "only viewlab's own encoders"),
        ("--decisions nowhere/d.npz", "nowhere/d.npz"),
    ],
)
def test_a_record_that_cannot_be_made_is_refused(command, tmp_path, options, cause):
    status, _, errors = command(f"encode courtyard-small -o out.hevc --frames 1 {options}")
    assert (status, errors.count("\n")) == (2, 1)
    assert cause in errors
    assert not list(tmp_path.iterdir())
