"""Maps the four source folders into one import name and compiles the kernels."""

import importlib.util
import os
import shutil
import sys
from pathlib import Path
from types import ModuleType

from Cython.Build import cythonize
from Cython.Compiler.Errors import CompileError
from setuptools import Extension, setup

PACKAGE_FOLDERS = {
    "viewlab": "codec",
    "viewlab.kernels": "kernels",
    "viewlab.configs": "configs",
    "viewlab.sequences": "sequences",
}
# Bounds checks and sanitizers: "1" builds every kernel, "decoder" only those that read streams.
CHECKED = os.environ.get("VIEWLAB_CHECKED", "0")
IS_CHECKED = CHECKED != "0"
KERNELS = (
    ["dsp/**/*", "common/*", "*/coding", "studies/hybrid"] if CHECKED == "decoder" else ["**/*"]
)
# Under -fwrapv, shifting a negative number left is defined.
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize=shift-base", "-fno-sanitize-recover"]
LINKER_FLAGS = SANITIZERS if IS_CHECKED else []
COMPILER_FLAGS = [
    *(["-O0", "-g1", *SANITIZERS] if IS_CHECKED else ["-O3", "-g0"]),
    "-fwrapv",
    "-Wno-unused-function",  # Cython emits struct converters that it never calls
]
# Cython's memoryview code is compiled once, here, instead of in each module that takes arrays.
SHARED_MODULE = "viewlab.kernels._shared"


def packages() -> list[str]:
    return [
        ".".join([name, *marker.parent.relative_to(folder).parts])
        for name, folder in PACKAGE_FOLDERS.items()
        for marker in sorted(Path(folder).rglob("__init__.py"))
    ]


def dotted_include_root() -> str:
    """Cython finds a .pxd by its dotted name, so it needs to see a viewlab/kernels folder."""
    link = Path("build/include/viewlab/kernels")
    link.parent.mkdir(parents=True, exist_ok=True)
    (link.parent / "__init__.py").touch()
    if not link.is_symlink():
        try:
            link.symlink_to("../../../kernels", target_is_directory=True)
        except OSError:
            shutil.copytree("kernels", link, dirs_exist_ok=True)
    return str(link.parents[1])


def source_module(name: str, path: str) -> ModuleType:
    """Loads one file of viewlab, which is not installed yet, without the packages around it."""
    spec = importlib.util.spec_from_file_location(name, path)
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def generated_tool_code() -> str:
    """Writes what follows from the tools' declarations, and returns the folder that holds it."""
    source_module("viewlab.settings.tool_declaration", "codec/settings/tool_declaration.py")
    registry = source_module("viewlab.settings.tools", "codec/settings/tools.py")
    generator = source_module("viewlab.kernels.tool_code", "kernels/tool_code.py")
    for folder in Path("kernels").glob("*/tools"):
        codec = folder.parent.name
        tools = registry.tools_of_kernels(codec)
        try:
            generator.write_tool_code(codec, tools, folder, Path("build/tools"))
        except ValueError as error:
            sys.exit(f"codec/settings/tools.py: {error}")
    return "build/tools"


def extension(source: Path) -> Extension:
    holds_dsp_table = source == Path("kernels/dsp/table.pyx")
    vector_sources = sorted(Path("kernels/dsp/simd").rglob("*.c")) if holds_dsp_table else []
    headers = [
        *Path("kernels/dsp").glob("**/*.h" if holds_dsp_table else "*.h"),
        *source.parent.glob("tables/*.h"),
    ]
    # Unoptimised, a fuzzing run of VVC takes several times as long.
    optimisation = ["-O1"] if IS_CHECKED and source.parts[1] in ("vvc", "dsp") else []
    return Extension(
        ".".join(["viewlab", *source.with_suffix("").parts]),
        [str(path) for path in [source, *vector_sources]],
        depends=[str(path) for path in headers],
        include_dirs=["kernels/dsp", "kernels"],
        extra_compile_args=[*COMPILER_FLAGS, *optimisation],
        extra_link_args=LINKER_FLAGS,
    )


def extensions() -> list[Extension]:
    sources = [path for pattern in KERNELS for path in Path("kernels").glob(f"{pattern}.pyx")]
    shared = Extension(SHARED_MODULE, ["kernels/_shared.c"], extra_compile_args=["-O1", "-g0"])
    return [shared, *map(extension, sorted(sources))]


def translated() -> list[Extension]:
    try:
        return cythonize(
            extensions(),
            include_path=[dotted_include_root(), generated_tool_code(), "."],
            build_dir="build/checked/generated" if IS_CHECKED else "build/generated",
            shared_utility_qualified_name=SHARED_MODULE,
            nthreads=os.cpu_count() or 0,
            compiler_directives={
                "language_level": 3,
                "boundscheck": IS_CHECKED,
                "initializedcheck": IS_CHECKED,
                "show_performance_hints": not IS_CHECKED,
                "wraparound": False,
                "cdivision": True,
                "auto_pickle": False,
            },
        )
    except CompileError as error:
        # Cython has shown the line at fault, which a traceback would push off the screen.
        sys.exit(f"Cannot compile {error}")


# Where Cython's worker processes are spawned, each imports this file.
if __name__ == "__main__":
    setup(
        packages=packages(),
        package_dir=PACKAGE_FOLDERS,
        package_data={
            "": ["py.typed", "*.pyi", "**/*.yaml", "*/*.json", "*.csv", "**/templates/*"]
        },
        include_package_data=False,
        ext_modules=translated(),
        options={"build_ext": {"parallel": os.cpu_count()}},
    )
