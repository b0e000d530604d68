"""Chooses a paper's figures, and gives each the LaTeX float that places it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from viewlab.lab.report.captions import Circumstances
from viewlab.lab.report.choices import ReportChoices
from viewlab.lab.report.contents import MAX_CURVES, MAX_PLOTS
from viewlab.lab.report.paper.grids import grid_pdf, grid_shape, zoom_window
from viewlab.lab.report.paper.latex_text import breakable
from viewlab.lab.report.rd_curves import rd_plots
from viewlab.results.model import Results
from viewlab.results.plots import Plot, PlotGroup
from viewlab.studies.common.evaluation import Evaluation


class PaperFigure(NamedTuple):
    title: str  # which its files are named after
    caption: str
    is_wide: bool
    pdf: bytes

    def latex(self, file: str, label: str) -> str:
        """The float, for a document that loads graphicx."""
        environment, width = ("figure*", "textwidth") if self.is_wide else ("figure", "columnwidth")
        lines = [
            rf"\begin{{{environment}}}",
            r"\centering",
            rf"\includegraphics[width=\{width}]{{{file}}}",
            rf"\caption{{{breakable(self.caption)}}}",
            rf"\label{{fig:{label}}}",
            rf"\end{{{environment}}}",
        ]
        return "\n".join([*lines, ""])


def paper_figures(
    results: Results, evaluation: Evaluation, choices: ReportChoices
) -> Iterator[PaperFigure]:
    """For the main measure or each chosen one, a grid of the sequences at both widths."""
    names = [of.name for of in evaluation.measures if of.name in choices.columns]
    for measure in map(evaluation.measure, names or [evaluation.main_measure]):
        own = evaluation.curves
        groups = own(results) if own else rd_plots(results, evaluation, [measure])
        plots, group = _chosen(groups, results, choices)
        if plots:
            subject = f"Rate-distortion curves in {evaluation.meaning_of(measure)}"
            caption = _caption(subject, plots, group, results, choices)
            yield from _grids(f"curves {measure.name}", caption, plots, group, choices)


def _chosen(
    groups: dict[str, PlotGroup], results: Results, choices: ReportChoices
) -> tuple[dict[str, Plot], PlotGroup]:
    """By sequence its first plot, with only the curves that are chosen, and their legend."""
    chosen = [name for name in choices.variants if name in results.variants]
    variants = [*dict.fromkeys([results.anchor, *(chosen or results.variants)])][:MAX_CURVES]
    plots = {
        name: replace(plot, curves=curves, marker_size=3)
        for name in choices.sequences or islice(groups, MAX_PLOTS)
        for plot in groups[name].plots[:1]
        if (curves := {of: plot.curves[of] for of in variants if of in plot.curves})
    }
    group = next(iter(groups.values()), PlotGroup({}, []))
    styles = {name: group.styles[name] for name in variants if name in group.styles}
    return plots, replace(group, styles=styles)


def _caption(
    subject: str, plots: dict[str, Plot], group: PlotGroup, results: Results, choices: ReportChoices
) -> str:
    circumstances, variants = Circumstances(results), list(group.styles)
    sentences = [f"{subject}{circumstances.setting(variants)}."]
    if choices.has_insets and any(len(of.curves) > 1 and zoom_window(of) for of in plots.values()):
        sentences.append("An inset enlarges the marked box.")
    if not choices.variants and len(variants) < len(results.variants):
        sentences.append(f"Drawn are {len(variants)} of the {len(results.variants)} variants.")
    if not choices.sequences and len(plots) < len(results.sequences):
        sentences.append(f"Drawn are {len(plots)} of the {len(results.sequences)} sequences.")
    return " ".join([*sentences, *circumstances.origins(variants)])


def _grids(
    title: str, caption: str, plots: dict[str, Plot], group: PlotGroup, choices: ReportChoices
) -> Iterator[PaperFigure]:
    for form, width in (("column", choices.widths.column), ("page", choices.widths.page)):
        shape, names = grid_shape(len(plots), width, group.styles), list(plots)
        for start in range(0, len(names), shape.most_panels):
            own = {name: plots[name] for name in names[start : start + shape.most_panels]}
            pdf = grid_pdf(own, group, shape, width, has_insets=choices.has_insets)
            text = "(Continued.) " * (start > 0) + caption
            yield PaperFigure(f"{title} {form}", text, form == "page", pdf)
