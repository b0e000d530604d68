import numpy as np
import pytest

import viewlab
from helpers.spheres import LAYOUTS, anchor_file, centroid, every_layout, noise_frame, shaded_frame
from viewlab import Frame, InputError
from viewlab.kernels.sphere.resample import GAIN, PHASES, resample
from viewlab.video.sphere.conversion import Converter
from viewlab.video.sphere.geometry import Layout, default_layout
from viewlab.video.sphere.sampling import Sampler, lanczos_filters

ERP, CUBE = Layout("erp", 256, 128), Layout("cmp", 192, 128)


@pytest.mark.parametrize(
    "target", [Layout("erp", 640, 320), Layout("cmp", 576, 384), Layout("eac", 576, 384)]
)
def test_conversions_agree_with_360lib(data_dir, target):
    path = anchor_file(data_dir, f"park_{target.projection}_{target.width}x{target.height}.y4m")
    source, expected = (
        next(viewlab.open_sequence(file).frames()) for file in (data_dir / "park.y4m", path)
    )
    assert min(viewlab.psnr(expected, Converter(Layout("erp", 832, 416), target)(source))) > 60


def test_a_blob_lands_in_the_middle_of_the_front_face_and_returns():
    rows, columns = np.indices((128, 256))
    blob = np.rint(250 * np.exp(-((columns - 127.5) ** 2 + (rows - 63.5) ** 2) / 50))
    cube = Converter(ERP, CUBE)(Frame([blob.astype(np.uint8)]))
    assert centroid(cube.planes[0][:64, 64:128]) == pytest.approx((31.5, 31.5), abs=0.01)
    back = Converter(CUBE, ERP)(cube)
    assert centroid(back.planes[0]) == pytest.approx((127.5, 63.5), abs=0.1)


@every_layout
@pytest.mark.parametrize("target", [Layout("erp", 600, 300), Layout("eac", 384, 256)])
def test_a_smooth_sphere_shows_no_seam_pole_or_cube_edge(layout, target):
    converted = Converter(layout, target)(shaded_frame(layout))
    # Equal-area rows are too far apart at the poles to hold even this picture.
    limit = 25 if layout.projection == "eap" else 3
    for plane, expected in zip(converted.planes, shaded_frame(target).planes, strict=True):
        assert np.abs(plane.astype(int) - expected).max() <= limit


def test_turning_the_source_turns_the_result_so_the_seam_is_like_any_column():
    def turned(frame):
        return Frame([np.roll(plane, plane.shape[1] // 4, axis=1) for plane in frame.planes])

    convert, frame = Converter(ERP, Layout("erp", 512, 256)), noise_frame(ERP)
    assert convert(turned(frame)).digest() == turned(convert(frame)).digest()


def test_the_filter_reads_across_the_pole():
    luma = np.zeros((128, 256), np.uint8)
    luma[0, :128] = 200
    top_row = Converter(ERP, Layout("erp", 256, 256))(Frame([luma])).planes[0][0]
    # That row lies a quarter of a sample above the first, so 3/4 below the first on the far side.
    assert top_row[192] == pytest.approx(200 * np.sinc(0.75) * np.sinc(0.25), abs=1)


def test_chroma_stays_on_the_even_luma_columns():
    frame = noise_frame(ERP)
    wider = Converter(ERP, Layout("erp", 768, 128))(frame)
    # Luma column 2n becomes 6n + 1, which lies midway between two chroma samples.
    assert np.array_equal(wider.planes[0][:, 1::3], frame.planes[0])
    impulse = np.full((64, 128), 100, np.uint8)
    impulse[:, 10] = 200
    spread = Converter(ERP, Layout("erp", 768, 128))(Frame([frame.planes[0], impulse, impulse]))
    assert spread.planes[1][0, 30] == spread.planes[1][0, 31] > 180


def test_padding_repeats_the_other_side_and_is_cropped_exactly():
    perp, frame = Layout("perp", 256, 128), noise_frame(ERP, bit_depth=10)
    padded = Converter(ERP, perp)(frame)
    assert np.array_equal(padded.planes[0][:, :8], frame.planes[0][:, -8:])
    assert np.array_equal(padded.planes[2][:, -4:], frame.planes[2][:, :4])
    assert Converter(perp, ERP)(padded).digest() == frame.digest()


@pytest.mark.parametrize("bit_depth", [8, 10, 16])
@pytest.mark.parametrize(
    "source", [Layout("erp", 2, 2), Layout("eap", 6, 4), Layout("eac", 48, 32)]
)
def test_white_stays_white_even_at_the_smallest_sizes(source, bit_depth):
    white = (1 << bit_depth) - 1
    planes = noise_frame(source, bit_depth=bit_depth).planes
    frame = Frame([np.full_like(plane, white) for plane in planes], bit_depth)
    assert all((plane == white).all() for plane in Converter(source, CUBE)(frame).planes)


def test_later_pictures_reuse_the_mapping(monkeypatch):
    convert = Converter(ERP, CUBE)
    first = convert(noise_frame(ERP))
    monkeypatch.delattr(Sampler, "locate")
    assert convert(noise_frame(ERP)).digest() == first.digest()


def test_every_machine_converts_to_the_same_bytes():
    source = LAYOUTS[0]
    frame = next(viewlab.open_sequence("courtyard-small").frames())
    frame = Frame([np.resize(plane, source.grid(i).shape) for i, plane in enumerate(frame.planes)])
    for target in [*LAYOUTS[1:5], source]:
        frame, source = Converter(source, target)(frame), target
    assert frame.digest() == "a2919cc936e7653029acc32a846f98c7"
    there = Converter(source, LAYOUTS[5])(frame)
    assert Converter(LAYOUTS[5], source)(there).digest() == "6073755fe7b692e335702c5638c4855c"


@pytest.mark.parametrize("lobes", [2, 3])
def test_the_filters_are_lanczos_with_an_exact_gain(lobes):
    distances = np.arange(1 - lobes, lobes + 1) - np.arange(PHASES)[:, None] / PHASES
    ideal, filters = np.sinc(distances) * np.sinc(distances / lobes), lanczos_filters(lobes)
    assert np.abs(filters - GAIN * ideal / ideal.sum(axis=1, keepdims=True)).max() <= 1
    assert (filters.sum(axis=1) == GAIN).all()


@pytest.mark.parametrize("position", [(1, 4), (4, 1), (5, 4), (4, 5)])
def test_the_kernel_refuses_to_read_outside_the_plane(position):
    positions = PHASES * np.array([position], np.int32)
    with pytest.raises(ValueError, match="edge"):
        resample(np.zeros((8, 8), np.uint16), positions, lanczos_filters(3), 8)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("cube", 96, 64), "one of erp, perp"),
        (("erp", 63, 32), "even width"),
        (("perp", 16384, 32), "16384 samples a side"),
        (("eap", 0, 0), "samples a side"),
        (("cmp", 128, 64), "3x2 square faces"),
        (("cmp", 99, 66), "3x2 square faces"),
        (("eac", 24, 16), "16 or more"),
    ],
)
def test_an_impossible_layout_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        Layout(*arguments)


def test_a_frame_of_another_size_is_refused():
    with pytest.raises(InputError, match="expected erp at 256x128"):
        Converter(ERP, CUBE)(noise_frame(CUBE))


def test_the_default_size_keeps_the_samples_around_the_equator():
    assert default_layout("cmp", ERP) == CUBE
    assert default_layout("erp", CUBE) == ERP
    assert default_layout("perp", ERP).frame_size == (272, 128)
