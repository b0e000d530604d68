"""A reference codec simulator for multiview, stereo and 360-degree video.

The names in `__all__` are the whole public API. Each is imported on first use, so that a
command loads only what it runs.
"""

import time
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from viewlab.analysis.regression.checking import RegressionReport as RegressionReport
    from viewlab.analysis.subjective.scores import SubjectiveScores as SubjectiveScores
    from viewlab.api.benchmark import run_benchmark as run_benchmark
    from viewlab.api.encoding import encode as encode
    from viewlab.api.experiments import load_results as load_results
    from viewlab.api.experiments import plan_experiment as plan_experiment
    from viewlab.api.experiments import run_experiment as run_experiment
    from viewlab.api.hybrid import hybrid_decode as hybrid_decode
    from viewlab.api.hybrid import hybrid_encode as hybrid_encode
    from viewlab.api.inspection import summarize_stream as summarize_stream
    from viewlab.api.inspection import trace_headers as trace_headers
    from viewlab.api.learning import save_split_model as save_split_model
    from viewlab.api.quality import measure as measure
    from viewlab.api.regression import check_regression as check_regression
    from viewlab.api.regression import record_regression as record_regression
    from viewlab.api.reports import compare_runs as compare_runs
    from viewlab.api.reports import write_report as write_report
    from viewlab.api.schemas import json_schema as json_schema
    from viewlab.api.sphere import convert as convert
    from viewlab.api.sphere import render_viewport as render_viewport
    from viewlab.api.stereo import compensate as compensate
    from viewlab.api.subjective import prepare_subjective_test as prepare_subjective_test
    from viewlab.api.subjective import score_subjective_test as score_subjective_test
    from viewlab.api.synthesis import synthesize as synthesize
    from viewlab.codecs.common.pictures import DecodedPicture as DecodedPicture
    from viewlab.codecs.common.pictures import InspectedPicture as InspectedPicture
    from viewlab.codecs.streams import decode as decode
    from viewlab.codecs.streams import decode_to_file as decode_to_file
    from viewlab.codecs.streams import extract as extract
    from viewlab.codecs.streams import inspect as inspect
    from viewlab.lab.block_maps.maps import draw_blocks as draw_blocks
    from viewlab.lab.comparison.runs import RunComparison as RunComparison
    from viewlab.lab.execution.cache import CacheInfo as CacheInfo
    from viewlab.lab.execution.cache import cache_info as cache_info
    from viewlab.lab.execution.cache import clear_cache as clear_cache
    from viewlab.lab.execution.runner import PlannedJob as PlannedJob
    from viewlab.metrics.bdrate import BdResult as BdResult
    from viewlab.metrics.bdrate import bd_rate as bd_rate
    from viewlab.metrics.curves import Curve as Curve
    from viewlab.metrics.curves import read_curve as read_curve
    from viewlab.metrics.psnr import psnr as psnr
    from viewlab.results.figures import EncodeResult as EncodeResult
    from viewlab.results.model import Results as Results
    from viewlab.settings.importing.importer import import_config as import_config
    from viewlab.settings.importing.outcome import ImportedConfig as ImportedConfig
    from viewlab.settings.plugins.decorators import loop_filter as loop_filter
    from viewlab.settings.plugins.decorators import metric as metric
    from viewlab.settings.plugins.decorators import partition_guide as partition_guide
    from viewlab.settings.plugins.decorators import postfilter as postfilter
    from viewlab.settings.plugins.decorators import preprocessor as preprocessor
    from viewlab.settings.plugins.decorators import qp_map as qp_map
    from viewlab.studies.hybrid.broadcast import HybridResult as HybridResult
    from viewlab.support.errors import CheckError as CheckError
    from viewlab.support.errors import InputError as InputError
    from viewlab.support.errors import StreamError as StreamError
    from viewlab.support.errors import ViewlabError as ViewlabError
    from viewlab.video.frame import Frame as Frame
    from viewlab.video.sequence import Sequence as Sequence
    from viewlab.video.sequence import open_sequence as open_sequence
    from viewlab.video.sphere.viewports import Viewport as Viewport

__version__ = "0.1.0"
_IMPORT_TIME = time.time()  # files that changed later are not what runs; see lab/execution/build.py

_EXPORTS = {
    "api.benchmark": ["run_benchmark"],
    "api.encoding": ["encode"],
    "api.experiments": ["load_results", "plan_experiment", "run_experiment"],
    "api.hybrid": ["hybrid_decode", "hybrid_encode"],
    "api.inspection": ["summarize_stream", "trace_headers"],
    "api.learning": ["save_split_model"],
    "api.quality": ["measure"],
    "api.regression": ["check_regression", "record_regression"],
    "api.reports": ["compare_runs", "write_report"],
    "api.schemas": ["json_schema"],
    "api.sphere": ["convert", "render_viewport"],
    "api.stereo": ["compensate"],
    "api.subjective": ["prepare_subjective_test", "score_subjective_test"],
    "api.synthesis": ["synthesize"],
    "codecs.common.pictures": ["DecodedPicture", "InspectedPicture"],
    "codecs.streams": ["decode", "decode_to_file", "extract", "inspect"],
    "lab.block_maps.maps": ["draw_blocks"],
    "support.errors": ["CheckError", "InputError", "StreamError", "ViewlabError"],
    "studies.hybrid.broadcast": ["HybridResult"],
    "metrics.bdrate": ["BdResult", "bd_rate"],
    "metrics.curves": ["Curve", "read_curve"],
    "metrics.psnr": ["psnr"],
    "settings.importing.importer": ["import_config"],
    "settings.importing.outcome": ["ImportedConfig"],
    "settings.plugins.decorators": [
        "loop_filter",
        "metric",
        "partition_guide",
        "postfilter",
        "preprocessor",
        "qp_map",
    ],
    "analysis.regression.checking": ["RegressionReport"],
    "results.model": ["Results"],
    "lab.comparison.runs": ["RunComparison"],
    "results.figures": ["EncodeResult"],
    "lab.execution.cache": ["CacheInfo", "cache_info", "clear_cache"],
    "lab.execution.runner": ["PlannedJob"],
    "video.sphere.viewports": ["Viewport"],
    "analysis.subjective.scores": ["SubjectiveScores"],
    "video.frame": ["Frame"],
    "video.sequence": ["Sequence", "open_sequence"],
}
_MODULE_OF = {name: module for module, names in _EXPORTS.items() for name in names}

__all__ = sorted(_MODULE_OF)

# Hidden from type checkers, which would otherwise accept any misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from viewlab.support.arguments import exported

        return exported(getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name))


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
