"""Trains a split model on the decisions that an experiment has kept.

A split is worth trying if the bits that it saves outweigh the time that it takes. So each split
enters twice: as one to spare, weighted by its work, and as one to try, weighted by its gain. The
odds that the trees learn are then the expected gain over the expected work.

Both figures include the further splits below it, many of which a model will spare. A second round
therefore leaves out those that the first round's model spares.
"""

import argparse
from pathlib import Path

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier

import viewlab

PRICE = 0.033  # at even odds, a split that takes 1% of the time has to save 0.033% of the bits
FIRST_THRESHOLD = 0.4
FIRST_ROUND, SECOND_ROUND = (64, 40_000), (128, 100_000)  # trees, and rows from each encode


class Encode:
    """The splits of one encode, with their shares of its work and of its bits."""

    def __init__(self, path):
        tables, parents, gains, bits, count = [], [], [], 0, 0
        with np.load(path) as file:
            for picture in (name[:-7] for name in file if name.endswith("/splits")):
                splits, nodes = file[f"{picture}/splits"], file[f"{picture}/nodes"]
                origins = nodes["origin"][splits["node"]]
                tables.append(splits)
                parents.append(np.where(origins < 0, -1, origins + count))
                gains.append(splits["is_kept"] * splits["gain"] / nodes["lambda"][0])
                bits, count = bits + file[f"{picture}/bits"], count + len(splits)
        self.splits, self.parents = np.concatenate(tables), np.concatenate(parents)
        self.works = self.splits["work"] / max(self.splits["work"][self.parents < 0].sum(), 1)
        self.gains = np.concatenate(gains) / bits

    def without_spared(self, shares, is_spared):
        """Each split's share, less that of the spared splits below it."""
        levels, level = [], self.parents < 0
        while (level := level[self.parents] & (self.parents >= 0)).any():
            levels.append(level)
        lost = np.zeros(len(shares))
        for level in reversed(levels):
            own = np.where(is_spared[level], shares[level], lost[level])
            lost += np.bincount(self.parents[level], own, len(shares))
        return np.maximum(shares - lost, 0)


def drawn(encode, shares, count, random):
    """Rows that are drawn by their shares, each with a weight that keeps the shares' sum."""
    shares = shares * ~encode.splits["is_forced"]
    chances = np.minimum(count * shares / max(shares.sum(), 1e-12), 1)
    is_drawn = random.random(len(shares)) < chances
    return encode.splits["features"][is_drawn], shares[is_drawn] / chances[is_drawn]


def trained(paths, trees, count, earlier=None):
    random, rows, labels, weights = np.random.default_rng(0), [], [], []
    for encode in map(Encode, paths):
        both = [PRICE * encode.works, encode.gains]
        if earlier and len(encode.splits):
            is_spared = earlier.predict_proba(encode.splits["features"])[:, 1] < FIRST_THRESHOLD
            is_spared &= ~encode.splits["is_forced"]
            both = [encode.without_spared(shares, is_spared) for shares in both]
        for label, shares in enumerate(both):
            features, weight = drawn(encode, shares, count, random)
            rows.append(features)
            labels.append(np.full(len(features), label))
            weights.append(weight)
    weights = np.concatenate(weights)
    model = HistGradientBoostingClassifier(
        max_iter=trees,
        learning_rate=0.15,
        max_depth=6,
        min_samples_leaf=200,
        l2_regularization=10,
        early_stopping=False,
        random_state=0,
    )
    return model.fit(np.concatenate(rows), np.concatenate(labels), weights / weights.mean())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, help="a run with `keep: decisions`")
    parser.add_argument("-o", "--output", required=True, help="the model's file")
    arguments = parser.parse_args()
    paths = sorted(arguments.results.rglob("*.decisions.npz"))
    if not paths:
        parser.error(f"{arguments.results} holds no decisions")
    model = trained(paths, *SECOND_ROUND, trained(paths, *FIRST_ROUND))
    viewlab.save_split_model(model, arguments.output)
    print(f"Trained on {len(paths)} encodes.")


if __name__ == "__main__":
    main()
