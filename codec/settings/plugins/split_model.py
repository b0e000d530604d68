"""The file of a split model: decision trees over the features of a split, as plain JSON."""

import json
import math
import re
from collections import deque
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BaseModel, Field, model_validator

from viewlab.kernels.common.steering import BRANCH, FEATURE_NAMES, SplitModel
from viewlab.settings.shipped import shipped_file
from viewlab.support.errors import InputError
from viewlab.support.files import regular_input
from viewlab.support.stored import StoredDocument
from viewlab.support.validation import suggestion, validate

SCORE_STEPS = 1 << 16  # the kernel's integers, in a score of 1

_MAX_BYTES = 256 << 20
_JSON_OPENING = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*("|\}|$)')  # XGBoost's binary form has { too
_MAX_SCORE = 1000
_LEAF = 2**31 - 1  # a threshold that no feature exceeds
_Score = Annotated[float, Field(ge=-_MAX_SCORE, le=_MAX_SCORE)]


class Tree(BaseModel):
    """Lists by node, from the root. A feature that is at most the threshold leads `left`.

    A leaf has a `left` of -1, and only its `score` counts.
    """

    feature: list[int]
    threshold: list[Annotated[int, Field(gt=-_LEAF, lt=_LEAF)]]
    left: list[int]
    right: list[int]
    score: list[_Score]

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        count = len(self.left)
        if not count or any(len(values) != count for values in vars(self).values()):
            raise ValueError("a tree's lists must be of one length")
        pairs = (pair for pair in zip(self.left, self.right, strict=True) if pair[0] >= 0)
        children = [child for pair in pairs for child in pair]
        if len(set(children)) < len(children) or not all(0 < of < count for of in children):
            raise ValueError("its nodes do not form a tree")
        return self


class SplitTrees(StoredDocument):
    """`bias` and one score of each tree add up to a probability, or to its logit."""

    FORMAT = "viewlab split model"
    FORMAT_VERSION = 1

    features: list[str]
    sum_is: Literal["probability", "logit"]
    bias: _Score = 0
    trees: list[Tree] = Field(min_length=1)

    @model_validator(mode="after")
    def _check_features(self) -> Self:
        for name in self.features:
            if name not in FEATURE_NAMES:
                raise ValueError(f"{name!r} is no feature; {suggestion(name, FEATURE_NAMES)}")
        for tree in self.trees:
            used = (of for of, left in zip(tree.feature, tree.left, strict=True) if left >= 0)
            if not all(0 <= number < len(self.features) for number in used):
                raise ValueError("a tree asks for a feature that is not listed")
        return self

    def for_search(self, threshold: float) -> SplitModel:
        """The kernel that admits a split whose probability is at least `threshold`."""
        least = threshold if self.sum_is == "probability" else logit(threshold)
        least_score = round((least - self.bias) * SCORE_STEPS) if threshold else -(1 << 62)
        columns = [FEATURE_NAMES.index(name) for name in self.features]
        branches: list[tuple[int, int, int, int]] = []
        roots, depth = [], 0
        for tree in self.trees:
            roots.append(len(branches))
            waiting = deque([(0, 0)])  # nodes, each with its depth, in the order of their rows
            while waiting:
                node, level = waiting.popleft()
                row, depth = len(branches), max(depth, level)
                if tree.left[node] < 0:
                    branches.append((0, _LEAF, row, round(tree.score[node] * SCORE_STEPS)))
                    continue
                children = row + 1 + len(waiting)
                branches.append((columns[tree.feature[node]], tree.threshold[node], children, 0))
                waiting += (tree.left[node], level + 1), (tree.right[node], level + 1)
        return SplitModel(np.array(branches, BRANCH), roots, depth, least_score)


def logit(probability: float) -> float:
    if not 0 < probability < 1:
        return math.copysign(2.0**40, probability - 0.5)
    return math.log(probability / (1 - probability))


def is_shipped_model(name: str) -> bool:
    return not any(mark in name for mark in "./\\")


def load_split_model(name: str) -> SplitTrees:
    """Reads viewlab's file or XGBoost's, or the shipped model of this name."""
    path = (
        str(shipped_file("model", name, "search.split_model")) if is_shipped_model(name) else name
    )
    with regular_input(path) as file:
        content = file.read(_MAX_BYTES + 1)
    if len(content) > _MAX_BYTES or not _JSON_OPENING.match(content):
        raise InputError(
            f"{path}: is no split model; save one with viewlab.save_split_model, or with XGBoost "
            "under a name that ends in .json"
        )
    return _parsed(content, path)


@lru_cache(maxsize=8)
def _parsed(content: bytes, path: str) -> SplitTrees:
    if b'"learner"' in content and b'"format_version"' not in content:
        return xgboost_trees(content, path)
    return SplitTrees.from_json(content, path)


def xgboost_trees(content: bytes, origin: str) -> SplitTrees:
    """Reads XGBoost's JSON, in which a feature that is below the threshold leads left."""
    try:
        learner = json.loads(content)["learner"]
        booster, sizes = learner["gradient_booster"], learner["learner_model_param"]
        if (booster["name"], learner["objective"]["name"]) != ("gbtree", "binary:logistic"):
            raise InputError(f"{origin}: only XGBoost's gbtree with binary:logistic can serve")
        trees = booster["model"]["trees"]
        if any(any(tree.get("split_type", ())) for tree in trees):
            raise InputError(f"{origin}: has categorical splits; train on the features as numbers")
        if (best := learner.get("attributes", {}).get("best_iteration")) is not None:
            trees = trees[: booster["model"]["iteration_indptr"][int(best) + 1]]
        values = {
            "features": feature_list(
                learner.get("feature_names"), int(sizes["num_feature"]), origin
            ),
            "sum_is": "logit",
            "bias": logit(float(sizes["base_score"].strip("[]"))),
            "trees": list(map(_xgboost_tree, trees)),
        }
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        ArithmeticError,
        RecursionError,
    ) as error:
        raise InputError(f"{origin}: is no model of XGBoost that can be read: {error!r}") from error
    return validate(SplitTrees, values, origin)


def _xgboost_tree(tree: dict[str, Any]) -> dict[str, Any]:
    nodes = list(zip(tree["left_children"], tree["split_conditions"], strict=True))
    return {
        "feature": tree["split_indices"],
        "threshold": [0 if left < 0 else math.ceil(value) - 1 for left, value in nodes],
        "left": tree["left_children"],
        "right": tree["right_children"],
        "score": [value if left < 0 else 0 for left, value in nodes],
    }


def feature_list(names: Any, count: int, origin: str) -> list[str]:
    """A model that does not name its columns must have been trained on all, in their order."""
    if names is not None and len(names):
        if len(names) != count:
            raise InputError(f"{origin}: has {count} features, but {len(names)} are named")
        return list(map(str, names))
    if count != len(FEATURE_NAMES):
        raise InputError(
            f"{origin}: has {count} features without names, but a split has {len(FEATURE_NAMES)}; "
            "name them with `features` in viewlab.save_split_model"
        )
    return list(FEATURE_NAMES)
