"""Split models, held against the libraries that trained them."""

import json
import pickle

import numpy as np
import pytest
from scipy.special import expit
from sklearn import ensemble, linear_model, tree

import viewlab
from helpers.learning import encode, in_each_codec, recorded_splits
from viewlab.kernels.common.steering import FEATURE_NAMES
from viewlab.settings.overlays import Overlay
from viewlab.settings.plugins.split_model import SCORE_STEPS, load_split_model
from viewlab.settings.resolve import resolve_settings

CLASSIFIERS = {
    "tree": lambda: tree.DecisionTreeClassifier(max_depth=9),
    "forest": lambda: ensemble.RandomForestClassifier(11, max_depth=5),
    "extra": lambda: ensemble.ExtraTreesClassifier(3),
    "boosting": lambda: ensemble.GradientBoostingClassifier(n_estimators=10),
    "histogram": lambda: ensemble.HistGradientBoostingClassifier(max_iter=10),
    "xgboost": lambda: pytest.importorskip("xgboost").XGBClassifier(n_estimators=10, n_jobs=1),
}


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("splits")
    encode(folder, "vvc", {"preset": "reference"}, decisions=folder / "d.npz")
    splits = recorded_splits(folder / "d.npz")
    return np.ascontiguousarray(splits["features"]), splits["gain"] > 0


def probabilities(path, features):
    trees = load_split_model(str(path))
    sums = trees.bias + trees.for_search(0).scores(features) / SCORE_STEPS
    return expit(sums) if trees.sum_is == "logit" else sums


def stump(folder, feature="width", threshold=16, **changes):
    """A model that admits only the splits whose feature is above the threshold."""
    lists = {"feature": [0] * 3, "threshold": [threshold, 0, 0], "score": [0, 0.25, 0.75]}
    only = lists | {"left": [1, -1, -1], "right": [2, -1, -1]} | changes
    header = {"format": "viewlab split model", "format_version": 1, "sum_is": "probability"}
    path = folder / "model.json"
    path.write_text(json.dumps(header | {"features": [feature], "trees": [only]}))
    return str(path)


@pytest.mark.parametrize("name", CLASSIFIERS)
def test_the_kernel_gives_the_librarys_probabilities(examples, tmp_path, name):
    features, labels = examples
    model = CLASSIFIERS[name]().fit(features[::2], labels[::2])
    expected = model.predict_proba(features)[:, 1]
    viewlab.save_split_model(model, path := tmp_path / "model.json")
    np.testing.assert_allclose(probabilities(path, features), expected, atol=2e-4)
    if name == "xgboost":
        model.save_model(path)
        np.testing.assert_allclose(probabilities(path, features), expected, atol=2e-4)


@pytest.mark.parametrize("name", ["tree", "xgboost"])
def test_a_model_of_some_features_needs_their_names(examples, tmp_path, name):
    features, labels = examples
    some = features[:, [FEATURE_NAMES.index(of) for of in ("cost", "split")]]
    model, path = CLASSIFIERS[name]().fit(some, labels), tmp_path / "model.json"
    with pytest.raises(viewlab.InputError, match="2 features without names"):
        viewlab.save_split_model(model, path)
    viewlab.save_split_model(model, path, features=["cost", "split"])
    expected = model.predict_proba(some)[:, 1]
    np.testing.assert_allclose(probabilities(path, features), expected, atol=2e-4)


def test_what_is_no_sum_of_trees_is_not_saved(examples, tmp_path):
    features, labels = examples
    others = [
        linear_model.RidgeClassifier().fit(features, labels),
        ensemble.AdaBoostClassifier(n_estimators=3).fit(features, labels),
        ensemble.BaggingClassifier(n_estimators=2, max_features=5).fit(features, labels),
        tree.DecisionTreeRegressor().fit(features, labels),
        tree.DecisionTreeClassifier(),
    ]
    for model in others:
        with pytest.raises(viewlab.InputError, match=type(model).__name__):
            viewlab.save_split_model(model, tmp_path / "model.json")
    assert not list(tmp_path.iterdir())


@in_each_codec
def test_the_search_tries_only_the_splits_that_the_model_admits(tmp_path, codec):
    def tried(model, threshold):
        settings = {"search.split_model": model, "search.split_threshold": threshold}
        stream, _ = encode(tmp_path, codec, settings, decisions=tmp_path / "d.npz")
        widths = recorded_splits(tmp_path / "d.npz")["features"][:, FEATURE_NAMES.index("width")]
        return stream.read_bytes(), set(widths)

    everything = tried(stump(tmp_path), 0)
    assert 16 in everything[1]
    assert tried(stump(tmp_path), 0.25) == everything
    assert min(tried(stump(tmp_path), 0.26)[1]) == 32
    assert tried(stump(tmp_path), 0.76)[1] == set()


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"feature": "widht"}, "did you mean 'width'"),
        ({"left": [0, -1, -1]}, "do not form a tree"),
        ({"left": [1, 2, -1], "right": [2, 1, -1]}, "do not form a tree"),
        ({"right": [3, -1, -1]}, "do not form a tree"),
        ({"score": [0, 1]}, "of one length"),
        ({"score": [0, 1, 1e30]}, "score"),
    ],
)
def test_a_damaged_model_is_refused(tmp_path, changes, cause):
    with pytest.raises(viewlab.InputError, match=f"model.json: .*{cause}"):
        encode(tmp_path, "hevc", {"search.split_model": stump(tmp_path, **changes)})


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (pickle.dumps(tree.DecisionTreeClassifier()), "save one with viewlab.save_split_model"),
        (b'{"learner": {}}', "no model of XGBoost"),
        (b'{"format": "viewlab split model", "format_version": 2}', "a newer viewlab"),
        (b"{", "not valid JSON"),
    ],
)
def test_another_kind_of_file_is_refused(command, tmp_path, content, cause):
    (tmp_path / "model.bin").write_bytes(content)
    status, _, errors = command("encode courtyard-small -o o --set search.split_model=model.bin")
    assert (status, errors.count("\n")) == (2, 1)
    assert cause in errors


def test_the_shipped_model_serves_vvcs_reference_and_no_outside_encoder(tmp_path):
    def count(settings):
        encode(tmp_path, "vvc", {"preset": "reference"} | settings, decisions=tmp_path / "d.npz")
        return len(recorded_splits(tmp_path / "d.npz"))

    assert 2 * count({}) < count({"search.split_model": None})
    command = {"kind": "command", "codec": "vvc", "command": ["x", "{input}", "{stream}", "{qp}"]}
    outside = resolve_settings("random-access", Overlay({"encoder": command}, "the test"))
    assert outside.search.split_model is None


def test_a_threshold_needs_a_model(tmp_path):
    with pytest.raises(viewlab.InputError, match=r"no effect without search\.split_model"):
        encode(tmp_path, "hevc", {"search.split_threshold": 0.9})


@pytest.mark.usefixtures("no_report")
def test_the_cache_knows_the_file_which_is_found_beside_the_experiment(tmp_path):
    experiment = tmp_path / "run.yaml"
    experiment.write_text(
        "sequences: courtyard-small\nframes: 1\nqp: 37\nsettings: {search.split_model: model.json}"
    )

    def point(threshold):
        stump(tmp_path, threshold=threshold)
        return viewlab.run_experiment(experiment, tmp_path / "out", jobs=1).points[0]

    assert [point(of).from_cache for of in (16, 16, 32)] == [False, True, False]
