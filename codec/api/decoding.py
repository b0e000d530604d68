"""Decoding a stream to video files."""

from viewlab.codecs.hevc.decoder.pipeline import decode
from viewlab.codecs.layer_files import LayerFiles
from viewlab.support.files import all_or_nothing
from viewlab.support.pipes import PathArgument


def decode_to_file(stream: PathArgument, output: PathArgument, *, check_hashes: bool = True) -> int:
    """Decode to a .y4m or .yuv file for each layer, and return the number of pictures.

    `{layer}` in `output` becomes the layer's name. Raises StreamError for a damaged stream
    and CheckError for a wrong picture hash, and then leaves no output.
    """
    count = 0
    with all_or_nothing(), LayerFiles(output, protected=[stream]) as files:
        for picture in decode(stream, check_hashes=check_hashes):
            files.write(picture)
            count += 1
    return count
