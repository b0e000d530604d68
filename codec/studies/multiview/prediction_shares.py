"""How much of some pictures' luma is intra, temporal, inter-view and averaged prediction."""

from collections.abc import Iterable
from statistics import fmean

from viewlab.results.figures import EncodeResult, PictureResult
from viewlab.video.layer_names import ALL_LAYERS, TEXTURE, is_dependent_view, layers_in

PREDICTIONS = ("intra", "temporal", "inter_view", "averaged")


def mean_shares(pictures: Iterable[PictureResult]) -> dict[str, float]:
    """The mean share of each kind of prediction. A stream of one layer has none."""
    shares = [picture.prediction for picture in pictures if picture.prediction]
    if not shares:
        return {}
    return {kind: fmean(of.get(kind, 0) for of in shares) for kind in PREDICTIONS}


def pictures_of(layer: str, encodes: Iterable[EncodeResult]) -> list[PictureResult]:
    """One layer's pictures. As with quality, `all` stands for those of the texture."""
    group = TEXTURE if layer == ALL_LAYERS else layer
    return [of for result in encodes for of in result.pictures if layers_in(group, [of.layer])]


def dependent_b_pictures(
    encodes: Iterable[EncodeResult], layer: str = ALL_LAYERS
) -> list[PictureResult]:
    """The pictures that are free to choose between their own view and another."""
    pictures = pictures_of(layer, encodes)
    return [of for of in pictures if is_dependent_view(of.layer) and of.slice_type == "B"]


def share_columns(result: EncodeResult, layer: str) -> dict[str, float]:
    """The shares of one layer, and of its dependent B pictures, as points.csv names them."""
    if not any(picture.prediction for picture in result.pictures):
        return {}
    selections = {"": pictures_of(layer, [result]), "b_": dependent_b_pictures([result], layer)}
    return {
        f"{prefix}{kind}_share": share
        for prefix, pictures in selections.items()
        for kind, share in mean_shares(pictures).items()
    }
