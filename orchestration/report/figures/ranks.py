"""Each algorithm's mean rank, over how often it took each rank."""

from collections.abc import Iterator

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from antjam.orchestration.analysis.standings import Standings
from antjam.orchestration.report.figures.scene import Chart, Scene
from antjam.orchestration.report.figures.sheet import inches_of, wrapped
from antjam.orchestration.report.figures.style import INK, RULE, Sheet, marked, page_width

_MOST_ALGORITHMS = 30


def charts(scene: Scene) -> Iterator[Chart]:
    for part in scene.parts:
        cells, algorithms = part.standings.ranks.shape
        if cells > 1 and algorithms > 1:
            caption = (
                f"Ranks in {scene.analysis.measure.title} over {cells:,} cells under "
                f"{part.environment}. The marker is the mean rank, and the area of a grey disc is "
                "the share of cells with that rank."
            )
            if algorithms > _MOST_ALGORITHMS:
                caption += f" These are the best {_MOST_ALGORITHMS} of {algorithms:,}."
            yield Chart("ranks", part.environment, caption, _draw(part.standings, scene))


def _draw(standings: Standings, scene: Scene) -> Figure:
    means = standings.totals.mean_rank.dropna()[:_MOST_ALGORITHMS]
    last = standings.ranks.shape[1]
    labels = [wrapped(name, 0.36 * page_width()) for name in means.index]
    left = 0.2 + max(map(inches_of, labels))
    pitch = max(0.3, 0.16 * max(len(label.splitlines()) for label in labels))
    plot, bottom = min(3.6, 1.5 + 0.3 * last, page_width() - left - 0.45), 0.42
    width, height = left + plot + 0.45, bottom + pitch * len(means) + 0.05

    figure = Sheet((width, height))
    panel = figure.add_axes(
        (left / width, bottom / height, plot / width, pitch * len(means) / height)
    )
    disc = 72 * min(0.27, plot / last)
    for row, (name, mean) in enumerate(means.items()):
        shares = standings.ranks[name].value_counts(normalize=True)
        panel.scatter(shares.index, [row] * len(shares), disc**2 * shares, RULE, linewidths=0)
        panel.plot(mean, row, **marked(scene.looks[str(name)], 6.5))
        panel.text(1.02, row, f"{mean:.2f}", va="center", transform=panel.get_yaxis_transform())
    panel.set(xlim=(0.5, last + 0.5), ylim=(len(means) - 0.5, -0.5), xlabel="Rank (1 is best)")
    panel.set_yticks(range(len(means)), labels, color=INK, fontsize=9.5)
    panel.xaxis.set_major_locator(MaxNLocator(12, integer=True))
    panel.tick_params(axis="y", length=0)
    panel.spines["left"].set_visible(False)
    panel.grid(axis="y")
    return figure
