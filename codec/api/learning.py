"""Saving a trained classifier as a split model."""

from collections.abc import Sequence
from typing import Any, Protocol, runtime_checkable

import numpy as np
from scipy.special import expit

from viewlab.kernels.common.steering import FEATURE_NAMES
from viewlab.settings.plugins.split_model import (
    SCORE_STEPS,
    SplitTrees,
    feature_list,
    xgboost_trees,
)
from viewlab.support.errors import InputError
from viewlab.support.files import atomic_output
from viewlab.support.pipes import PathArgument
from viewlab.support.validation import validate

_TRIAL_ROWS = 256
_DIGITS = 5  # of a score, which are as many as the kernel tells apart


@runtime_checkable
class Classifier(Protocol):
    @property
    def predict(self) -> Any: ...


def save_split_model(
    model: Classifier, path: PathArgument, *, features: Sequence[str] | None = None
) -> None:
    """Write a fitted classifier of scikit-learn or XGBoost as a file for `search.split_model`.

    It has two classes, of which the second means that the split is worth trying. Decision trees,
    forests of them and gradient boosting can serve. `features` names the columns that it was
    trained on, unless those are all of the recorded ones.
    """
    fitted: Any = model
    origin = type(model).__name__
    if hasattr(model, "get_booster") or hasattr(model, "save_raw"):
        trees = _from_xgboost(fitted, features, origin)
    elif len(getattr(model, "classes_", ())) == 2:
        trees = _from_scikit_learn(fitted, features, origin)
    else:
        raise InputError(f"{origin}: is no fitted classifier with two classes")
    with atomic_output(path) as file:
        file.write(f"{trees.to_json()}\n".encode())


def _from_xgboost(model: Any, features: Sequence[str] | None, origin: str) -> SplitTrees:
    booster = (model.get_booster() if hasattr(model, "get_booster") else model).copy()
    if features is not None:
        booster.feature_names = feature_list(features, booster.num_features(), origin)
    return xgboost_trees(bytes(booster.save_raw("json")), origin)


def _from_scikit_learn(model: Any, features: Sequence[str] | None, origin: str) -> SplitTrees:
    names = getattr(model, "feature_names_in_", None) if features is None else features
    is_boosted = hasattr(model, "decision_function")
    values = {
        "features": feature_list(names, model.n_features_in_, origin),
        "sum_is": "logit" if is_boosted else "probability",
        "trees": _trees_of(model, is_boosted, origin),
    }
    trees = validate(SplitTrees, values, origin)
    # The library's own answers give the constant term, and show that the trees were read right.
    rows = _trial_rows(trees)
    spread = np.zeros((len(rows), len(FEATURE_NAMES)), np.int32)
    spread[:, list(map(FEATURE_NAMES.index, trees.features))] = rows
    sums = trees.for_search(0).scores(spread) / SCORE_STEPS
    bias = float(model.decision_function(rows[:1])[0] - sums[0]) if is_boosted else 0.0
    ours = expit(sums + bias) if is_boosted else sums
    if not np.allclose(ours, model.predict_proba(rows)[:, 1], atol=0.01):
        raise InputError(f"{origin}: its answers are not the plain sum of its trees")
    return trees.model_copy(update={"bias": round(bias, _DIGITS)})


def _trees_of(model: Any, is_boosted: bool, origin: str) -> list[dict[str, Any]]:
    if hasattr(model, "_predictors"):  # histogram boosting, whose trees have no public name
        return [
            _tree(
                nodes["feature_idx"],
                nodes["num_threshold"],
                np.where(nodes["is_leaf"], -1, nodes["left"].astype(int)),
                nodes["right"],
                nodes["value"],
            )
            for nodes in (predictors[0].nodes for predictors in model._predictors)
        ]
    members = np.ravel(np.array(getattr(model, "estimators_", [model]), object))
    if not all(hasattr(member, "tree_") for member in members):
        raise InputError(f"{origin}: is not made of decision trees")
    trees = []
    for tree in (member.tree_ for member in members):
        values = tree.value[:, 0]
        scores = values[:, -1] * (model.learning_rate if is_boosted else 1 / len(members))
        scores = scores if is_boosted else scores / values.sum(axis=1)
        trees.append(
            _tree(tree.feature, tree.threshold, tree.children_left, tree.children_right, scores)
        )
    return trees


def _tree(feature: Any, threshold: Any, left: Any, right: Any, score: Any) -> dict[str, Any]:
    is_leaf = left < 0
    return {
        "feature": np.where(is_leaf, 0, feature).tolist(),
        "threshold": np.where(is_leaf, 0, np.floor(threshold.clip(-1e9, 1e9))).astype(int).tolist(),
        "left": left.tolist(),
        "right": np.where(is_leaf, -1, right.astype(int)).tolist(),
        "score": np.where(is_leaf, score, 0).round(_DIGITS).tolist(),
    }


def _trial_rows(trees: SplitTrees) -> Any:
    """Rows whose values lie on either side of the trees' own thresholds."""
    thresholds: list[list[int]] = [[0] for _ in trees.features]
    for tree in trees.trees:
        for feature, threshold in zip(tree.feature, tree.threshold, strict=True):
            thresholds[feature].append(threshold)
    random = np.random.default_rng(0)
    rows = np.column_stack([random.choice(own, _TRIAL_ROWS) for own in thresholds])
    return rows + random.integers(2, size=rows.shape)
