import hashlib
import re
import sys

import pytest
import yaml

import viewlab
from helpers.experiments import read_rows, write_experiment
from helpers.manual import ROOT
from viewlab.codecs.outside.stream_size import counted_bits
from viewlab.video.ffmpeg_codecs import decode_frames, encode_frames

pytestmark = pytest.mark.usefixtures("no_report")

PAGE = (ROOT / "docs" / "outside-encoders.md").read_text(encoding="utf-8")
RECIPES = re.findall("```yaml\n(.*?)```", PAGE, re.DOTALL)[1]
SCENE = "courtyard-small"
X265 = {"kind": "x265", "preset": "veryfast"}
# Its "stream" is the input without as many low bits as the configuration file says.
STAND_IN = """
import sys
get = lambda flag: sys.argv[sys.argv.index(flag) + 1]
if "-o" in sys.argv:
    open(get("-o"), "wb").write(open(get("-b"), "rb").read())
else:
    mask = -1 << int(open(get("-c")).read())
    open(get("-b"), "wb").write(bytes(of & mask for of in open(get("-i"), "rb").read()))
"""


def encode(folder, encoder, settings=None, frames=2, **keys):
    settings = {"encoder": encoder, **(settings or {})}
    return viewlab.encode(SCENE, folder / "s.bin", frames=frames, settings=settings, **keys)


def program(code, **keys):
    command = [sys.executable, "-S", "-c", f"import sys, shutil; {code}"]
    return {"kind": "command", "command": [*command, "{input}", "{stream}", "{qp}"], **keys}


def copying(path, **keys):
    return program(f"shutil.copy({str(path)!r}, sys.argv[2])", **keys)


def write_program(path, code):
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"#!{sys.executable} -S\n{code}")
    path.chmod(0o755)


@pytest.mark.parametrize(
    ("condition", "bits", "types"),
    [("low-delay", 8, "IPPPIP"), ("random-access", 10, "I.*B.*"), ("all-intra", 8, "IIIIII")],
)
def test_x265_follows_the_condition_and_is_measured_as_ffmpeg_decodes_it(
    tmp_path, condition, bits, types
):
    settings = (
        {"bit_depth": bits, "intra_period": 4} if condition == "low-delay" else {"bit_depth": bits}
    )
    result = encode(tmp_path, X265, settings, frames=6, condition=condition)
    frames = list(decode_frames("hevc", tmp_path / "s.bin"))
    assert re.fullmatch(types, "".join(picture.slice_type for picture in result.pictures))
    assert [picture.md5 for picture in result.pictures] == [frame.digest() for frame in frames]
    assert frames[0].bit_depth == bits
    counted = sum(picture.bits for picture in result.pictures)
    assert (
        counted
        == counted_bits(tmp_path / "s.bin", "hevc")
        < 8 * (tmp_path / "s.bin").stat().st_size
    )


def test_x265_does_not_filter_the_source_in_its_slow_presets(tmp_path):
    encode(tmp_path, {"kind": "x265", "preset": "slow", "params": {"info": 1}})
    assert b" no-mcstf" in (tmp_path / "s.bin").read_bytes()


def test_x265_takes_rate_points_and_parameters(tmp_path):
    low, high = (encode(tmp_path, X265, kbps=kbps).kbps for kbps in (50, 500))
    assert high > 2 * low
    assert encode(tmp_path, X265 | {"params": {"sao": False}}).kbps != encode(tmp_path, X265).kbps
    for _ in range(2):
        with pytest.raises(viewlab.InputError, match="Unknown option: soa"):
            encode(tmp_path, X265 | {"params": {"soa": 0}})


def test_the_manuals_programs_run_and_their_files_key_the_cache(tmp_path):
    (tmp_path / "e.yaml").write_text(RECIPES.partition("  vvenc:")[0])
    own = viewlab.encode(SCENE, tmp_path / "own.hevc", frames=1, settings={"preset": "fast"})
    copy = f"import sys, shutil; shutil.copy({str(tmp_path / 'own.hevc')!r}, sys.argv[6])"
    write_program(tmp_path / "bin/TAppEncoderStatic", copy)
    for name in ("EncoderAppStatic", "DecoderAppStatic"):
        write_program(tmp_path / "bin" / name, STAND_IN)
    (tmp_path / "cfg").mkdir()

    def run(lost_bits, allow_code=True):
        (tmp_path / "cfg/encoder_randomaccess_vtm_gop16.cfg").write_text(str(lost_bits))
        overrides = {"frames": 1, "qp": 32}
        return viewlab.run_experiment(
            tmp_path / "e.yaml",
            tmp_path / "out",
            overrides=overrides,
            jobs=1,
            allow_code=allow_code,
        ).points

    with pytest.raises(viewlab.InputError, match="--allow-code"):
        run(1, allow_code=False)
    hm, vtm = run(1)
    assert hm.result.total == own.total
    assert vtm.stream.endswith(".vvc")
    assert vtm.result.encode_seconds > 0
    assert vtm.result.psnr_y == pytest.approx(51.14, abs=0.2)  # a squared error of 1/2
    assert run(2)[1].result.psnr_y == pytest.approx(42.69, abs=0.2)  # and of 7/2
    write_program(tmp_path / "bin/DecoderAppStatic", "raise SystemExit('broken')")
    with pytest.raises(viewlab.CheckError, match=r"1 of 2 jobs failed.*broken"):
        run(2)


def test_ffmpeg_decodes_other_codecs(tmp_path):
    clip, made = viewlab.open_sequence(SCENE).first(2), tmp_path / "made.h264"
    made.write_bytes(b"".join(encode_frames("libx264", {"qp": "20"}, clip.format, clip.frames())))
    result = encode(tmp_path, copying(made, codec="h264"), recon=tmp_path / "r.y4m")
    assert result.kbps == pytest.approx(made.stat().st_size * 8 * clip.format.fps / 2000)
    assert result.psnr_y == viewlab.measure(clip, tmp_path / "r.y4m")["psnr_y"] > 35
    with pytest.raises(viewlab.CheckError, match="holds 2 pictures, not 3"):
        encode(tmp_path, copying(made, codec="h264"), frames=3)


@pytest.mark.parametrize(
    ("encoder", "message"),
    [
        (program("print('x' * 9999); sys.exit('no\\nlicence')"), r"status 1; its output ends: .*"),
        (program("print('; $HOME')"), r"wrote nothing to stream.hevc; .*; \$HOME$"),
        (program("shutil.copy(*sys.argv[1:3])"), "the decoder refuses"),
        ({"kind": "command", "command": ["./absent", "{input}{stream}{qp}"]}, "cannot be run"),
    ],
)
def test_a_failing_program_gives_one_line(tmp_path, encoder, message):
    with pytest.raises(viewlab.CheckError, match=message) as caught:
        encode(tmp_path, encoder)
    assert "\n" not in str(caught.value)
    assert len(str(caught.value)) < 600


@pytest.mark.parametrize(
    ("variant", "message"),
    [
        ({"encoder": X265, "multiview.views": 2}, "codes one layer"),
        ({"encoder": X265, "tools.affine": True}, "tools.affine acts on viewlab's own"),
        ({"encoder": X265 | {"params": {"csv": "a"}}}, "csv uses a file"),
        ({"encoder": X265 | {"params": {"ref": "1:csv=a"}}}, "not a plain name and value"),
        ({"encoder.preset": "slow"}, "needs encoder.kind=x265"),
        ({"encoder": {"kind": "command", "command": ["a", "{inptu}"]}}, "did you mean 'input'"),
        ({"encoder": {"kind": "command", "command": ["a", "{input}{stream}"]}}, "lacks {qp}"),
        ({"encoder": program("", codec="other")}, "needs encoder.decode"),
    ],
)
def test_what_cannot_work_is_refused_before_any_job(tmp_path, variant, message):
    experiment = write_experiment(tmp_path, variants={"a": {}, "b": variant})
    with pytest.raises(viewlab.InputError, match=message):
        viewlab.run_experiment(experiment, tmp_path / "out", allow_code=True)
    assert not (tmp_path / "out").exists()


def test_the_recipes_leave_the_source_unfiltered_and_take_any_depth_and_size():
    variants = yaml.safe_load(RECIPES)["variants"]
    hm, vtm, vvenc = (set(variant["encoder"]["command"]) for variant in variants.values())
    assert {"--TemporalFilter=0", "--ConformanceWindowMode=1"} <= hm & vtm
    assert "--Profile=main10" in hm
    assert "--MCTF=0" in vvenc


def test_8_bit_vvc_is_decoded_as_published(data_dir):
    path = data_dir / "vvc/8b420_A_Bytedance_2.bit"
    published = next(
        row for row in read_rows(path.parent / "expected.csv") if row["file"] == path.name
    )
    for frames in (decode_frames("vvc", path), viewlab.open_sequence(path, fps=25).frames()):
        assert hashlib.md5(b"".join(of.to_bytes() for of in frames)).hexdigest() == published["md5"]
