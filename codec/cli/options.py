"""Arguments and options that several commands share."""

from typing import Annotated

from typer import Argument, Option

Experiment = Annotated[
    str, Argument(metavar="EXPERIMENT", help="A YAML file, or a shipped experiment's name.")
]
Stream = Annotated[
    str, Argument(metavar="STREAM", help="Annex B, MP4 or MOV; - is standard input.")
]
Assignments = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Change a setting, such as tools.sao=false."),
]
Jobs = Annotated[
    int | None, Option("--jobs", "-j", metavar="N", help="Jobs at a time; by default one a core.")
]
AllowCode = Annotated[
    bool, Option("--allow-code", help="Run the Python files and programs that a file names.")
]
Frames = Annotated[int | None, Option("--frames", metavar="N", help="Use the first N frames.")]
VideoOutput = Annotated[
    str, Option("--output", "-o", metavar="PATH", help=".y4m or .yuv; - is standard output.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
Size = Annotated[str | None, Option("--size", metavar="WxH", help="Picture size of raw YUV.")]
Fps = Annotated[
    str | None, Option("--fps", metavar="F", help="Frame rate, such as 50 or 30000/1001.")
]
BitDepth = Annotated[int | None, Option("--bit-depth", metavar="B", help="Bit depth of raw YUV.")]
ToolFiles = Annotated[
    list[str] | None,
    Option("--python", metavar="FILE", help="The .py or .onnx file of the stream's loop filter."),
]
