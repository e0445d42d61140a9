"""Mean ranks on one axis, with a bar under those that no test tells apart (Demšar, 2006)."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from antjam.orchestration.analysis.standings import Standings, cliques
from antjam.orchestration.report.figures.scene import Chart, Scene
from antjam.orchestration.report.figures.sheet import CHARACTER, inches_of, shortened
from antjam.orchestration.report.figures.style import INK, SOFT, Sheet, marked, page_width
from antjam.orchestration.report.wording import about_cells, about_friedman

_MOST_ALGORITHMS = 30
_TOP, _BAR, _LINE = 0.42, 0.075, 0.18  # inches


def charts(scene: Scene) -> Iterator[Chart]:
    for part in scene.parts:
        standings, level = part.standings, scene.analysis.settings.level
        cells, algorithms = standings.ranks.shape
        if not isinstance(standings.friedman, str) and algorithms <= _MOST_ALGORITHMS:
            caption = (
                f"Mean ranks in {scene.analysis.measure.title} over {cells:,} cells under "
                f"{part.environment}. {about_friedman(part)}"
            )
            if standings.cells_needed:
                bars = []
                caption += f"{about_cells(part)} So no bar is drawn, and no gap is significant."
            elif standings.friedman.p_value < level:
                bars = cliques(standings)
                caption += (
                    " A bar joins algorithms that Wilcoxon's signed-rank tests with Holm's "
                    f"correction do not tell apart at level {level:g}."
                )
            else:
                bars = [list(standings.totals.mean_rank.dropna().index)]
                caption += " That shows no difference, so one bar joins all."
            figure = _draw(standings, bars, scene)
            yield Chart("critical_difference", part.environment, caption, figure)


def _draw(standings: Standings, bars: list[list[str]], scene: Scene) -> Figure:
    """One drawing in inches, from the top down. The better half is named at the left."""
    ranks = standings.totals.mean_rank.dropna()
    labels = [shortened(name, int(0.3 * page_width() / CHARACTER)) for name in ranks.index]
    margin = max(map(inches_of, labels)) + 0.3
    width = min(page_width(), max(3.4, 2 * margin + 0.6) + 0.32 * len(ranks))
    half = (len(ranks) + 1) // 2
    first_line = _TOP + _BAR * (len(bars) + 1) + 0.1
    height = first_line + _LINE * (half - 0.4)
    figure = Sheet((width, height))
    panel = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
    panel.set_axis_off()

    def x_of(rank: float) -> float:
        return margin + (rank - 1) / (len(ranks) - 1) * (width - 2 * margin)

    # Without a word, the lack of bars would say that all differ.
    untested = "; too few cells to test" * bool(standings.cells_needed)
    panel.text(width / 2, 0.13, f"Mean rank (1 is best){untested}", ha="center")
    panel.plot([margin, width - margin], [_TOP, _TOP], color=SOFT, linewidth=0.6)
    for rank in range(1, len(ranks) + 1, 1 + int(0.16 / (x_of(2) - margin))):
        panel.plot([x_of(rank)] * 2, [_TOP - 0.05, _TOP], color=SOFT, linewidth=0.6)
        panel.text(x_of(rank), _TOP - 0.09, str(rank), color=SOFT, ha="center", size=8.5)
    for at, (name, rank) in enumerate(ranks.items()):
        look, x, is_left = scene.looks[str(name)], x_of(rank), at < half
        y = first_line + _LINE * (at if is_left else len(ranks) - 1 - at)
        end, outward = (margin - 0.15, -1) if is_left else (width - margin + 0.15, 1)
        panel.plot([x, x, end], [_TOP, y, y], color=look.colour, linewidth=0.8)
        panel.plot(x, _TOP, zorder=3, **marked(look, 5))
        side = "right" if is_left else "left"
        panel.text(end + 0.04 * outward, y, labels[at], ha=side, va="center")
    for at, names in enumerate(bars):
        ends = [x_of(ranks[names[0]]) - 0.03, x_of(ranks[names[-1]]) + 0.03]
        panel.plot(ends, [_TOP + _BAR * (at + 1.5)] * 2, color=INK, lw=2.2, solid_capstyle="round")
    return figure
