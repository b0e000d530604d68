"""Trains a small network as a loop filter, on the arrays that an experiment has kept.

The network sees a patch of the decoded luma and one of the residual, both in quantiser steps, and
gives a correction of the patch's centre. As a model it is one convolution and then three of 1x1.
"""

import argparse
import warnings
from pathlib import Path

import numpy as np
import onnx
from numpy.lib.stride_tricks import sliding_window_view
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPRegressor

import viewlab

SIDE = 7  # of a patch
LAYERS = (96, 64, 32)
PATCHES = 100_000  # at most, from each encode
SCHEDULE = ((1e-3, 10), (3e-4, 5), (5e-5, 1))  # learning rates, with their epochs
STEP_AT_QP_0 = 2 ** (-4 / 6) / 255  # the quantiser's, where 1 is white
GAIN = 8  # the corrections are a small part of a step

GRAPH = """
<ir_version: 8, opset_import: ["" : 17]>
loop_filter (float[1, 1, H, W] luma, float[1, 1, H, W] prediction, float[1, 1, H, W] qp,
             float[1, 1, H, W] intra) => (float[1, 1, H, W] filtered_luma) {
    sixths = Div(qp, six)
    octaves = Pow(two, sixths)
    step = Mul(octaves, first_step)
    residual = Sub(luma, prediction)
    both = Concat<axis = 1>(luma, residual)
    padded = Pad<mode = "edge">(both, margins)
    seen = Conv(padded, patch_weights)
    seen_in_steps = Div(seen, step)
    facts = Concat<axis = 1>(qp, intra)
    told = Conv(facts, fact_weights, bias0)
    sum0 = Add(seen_in_steps, told)
    layer0 = Relu(sum0)
    sum1 = Conv(layer0, weights1, bias1)
    layer1 = Relu(sum1)
    sum2 = Conv(layer1, weights2, bias2)
    layer2 = Relu(sum2)
    steps = Conv(layer2, weights3, bias3)
    correction = Mul(steps, step)
    filtered_luma = Add(luma, correction)
}
"""


def turned(patches):
    """Turns and mirrors the patches in all eight ways, so that no direction is favoured."""
    patches[::2] = patches[::2, ::-1]
    patches[len(patches) // 2 :] = patches[len(patches) // 2 :].swapaxes(1, 2)
    for start in (0, 1):
        patches[start::4] = patches[start::4, :, ::-1]
    return patches


def examples_of(arrays, picture, source, count, random):
    """The inputs and the corrections at some places of one picture."""
    bit_depth, qp = int(arrays[f"{picture}/bit_depth"]), int(arrays[f"{picture}/qp"])
    step = np.float32((2**bit_depth - 1) * STEP_AT_QP_0 * 2 ** (qp / 6))
    original = source.at_bit_depth(bit_depth).planes[0]
    places = tuple(random.integers(side, size=count) for side in original.shape)

    def patches(plane):
        windows = sliding_window_view(np.pad(plane, SIDE // 2, "edge"), (SIDE, SIDE))
        return turned(windows[places]).reshape(count, SIDE * SIDE).astype(np.float32)

    luma, prediction = (patches(arrays[f"{picture}/{of}_y"]) for of in ("decoded", "prediction"))
    units, is_intra = arrays[f"{picture}/coding_units"], np.zeros(original.shape, np.float32)
    for x, y, width, height in units[units["mode"] == 0][["x", "y", "width", "height"]]:
        is_intra[y : y + height, x : x + width] = 1
    centre = luma[:, SIDE * SIDE // 2]
    facts = np.full(count, qp / 32, np.float32), is_intra[places]
    inputs = np.column_stack([(luma - centre[:, None]) / step, (luma - prediction) / step, *facts])
    return inputs, GAIN * (original[places] - centre) / step


def all_examples(folder):
    random = np.random.default_rng(0)
    for point in viewlab.load_results(folder).points:
        with np.load((folder / point.stream).with_suffix(".arrays.npz")) as arrays:
            sequence = viewlab.open_sequence(point.sequence).first(point.result.frames)
            # A picture with many bits is one that many others will be predicted from.
            bits = np.array([picture.bits for picture in point.result.pictures])
            counts = min(PATCHES, bits.sum()) * bits // bits.sum()
            for index, source in enumerate(sequence.frames()):
                yield examples_of(arrays, f"texture0/{index}", source, counts[index], random)


def as_onnx(network):
    """The network as convolutions. Taking the centre from a patch becomes part of its weights."""
    first, *later = (weights.T for weights in network.coefs_)
    patch = first[:, :-2].reshape(-1, 2, SIDE, SIDE).copy()
    patch[:, 0, SIDE // 2, SIDE // 2] -= patch[:, 0].sum(axis=(1, 2))
    values = {
        "six": 6,
        "two": 2,
        "first_step": STEP_AT_QP_0,
        "patch_weights": patch,
        "fact_weights": (first[:, -2:] / (32, 1))[..., None, None],
        **{f"weights{number}": of[..., None, None] for number, of in enumerate(later, 1)},
        **{f"bias{number}": of for number, of in enumerate(network.intercepts_)},
    }
    values |= {name: values[name] / GAIN for name in ("weights3", "bias3")}
    tensors = {name: np.asarray(value, np.float32) for name, value in values.items()}
    tensors["margins"] = np.array([0, 0, SIDE // 2, SIDE // 2] * 2)
    model = onnx.parser.parse_model(GRAPH)
    model.graph.initializer.extend(map(onnx.numpy_helper.from_array, tensors.values(), tensors))
    return model


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, help="a run with `keep: arrays`")
    parser.add_argument("-o", "--output", required=True, help="the .onnx file")
    arguments = parser.parse_args()

    inputs, corrections = map(np.concatenate, zip(*all_examples(arguments.results), strict=True))
    network = MLPRegressor(
        hidden_layer_sizes=LAYERS, batch_size=512, warm_start=True, random_state=0
    )
    warnings.simplefilter("ignore", ConvergenceWarning)  # the epochs are few on purpose
    for rate, epochs in SCHEDULE:
        network.set_params(learning_rate_init=rate, max_iter=epochs).fit(inputs, corrections)
    onnx.save(as_onnx(network), arguments.output)
    share = 1 - np.mean((network.predict(inputs) - corrections) ** 2) / np.mean(corrections**2)
    print(f"Trained on {len(inputs)} patches, of whose squared error it removes {share:.1%}.")


if __name__ == "__main__":
    main()
