"""The best tour of each state, on the map."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from antjam.orchestration.report.figures.maps import LOADS, VEHICLES, draw_walk
from antjam.orchestration.report.figures.scene import Chart, Scene, batched
from antjam.orchestration.report.figures.sheet import CHARACTER, fitting, shortened
from antjam.orchestration.report.figures.style import INK, SOFT, Sheet, page_width
from antjam.orchestration.report.routes import StateTour
from antjam.orchestration.report.wording import magnitude, writer_for

_SEQUENCES = 4
_STATES = 24
_COLUMNS, _ROWS = 2, 3
_MOST_NAMES = 30
_TITLE = 0.3  # inches


def charts(scene: Scene) -> Iterator[Chart]:
    drawable = [w for w in scene.winners if w[0].places.positions and w[0].route.has_own_cities]
    for winners in scene.some(drawable, _SEQUENCES):
        setup = winners[0].setup
        at_m = f", m = {magnitude(setup.m)}" if magnitude(setup.m) else ""
        caption = (
            f"The cheapest tour found for each state on {setup.instance} under "
            f"{setup.environment}{at_m}, with its cost."
        )
        is_plain = winners[0].route.loads is None
        caption += (
            " It starts at the ringed city, and follows the arrow."
            if is_plain
            else VEHICLES + LOADS
        )
        for batch in batched(scene.some(winners, _STATES), fitting(_COLUMNS) * _ROWS):
            yield Chart("routes", setup.environment, caption, _draw(batch, scene), [setup.instance])


def _draw(tours: Sequence[StateTour], scene: Scene) -> Figure:
    points = np.array(tours[0].places.positions)
    east, north = np.ptp(points, axis=0)
    columns = min(fitting(_COLUMNS), len(tours))
    width = page_width() / columns
    height = width * float(np.clip(north / east if east else 1, 0.4, 0.85))
    total = len(batched(tours, columns)) * (height + _TITLE)
    figure, write = Sheet((page_width(), total)), writer_for([tour.route.cost for tour in tours])
    for at, tour in enumerate(tours):
        row, column = divmod(at, columns)
        bottom = 1 - (row + 1) * (height + _TITLE) / total
        panel = figure.add_axes((column / columns + 0.02, bottom, 0.92 / columns, height / total))
        room = int(width / CHARACTER) // 2 - 6
        label = shortened(tour.setup.algorithm, room)
        panel.set_title(f"{shortened(tour.title, room)}: {write(tour.route.cost)} ({label})")
        _draw_tour(panel, points, tour, scene.looks[tour.setup.algorithm].colour)
    return figure


def _draw_tour(panel: Axes, points: np.ndarray, tour: StateTour, colour: str) -> None:
    path = points[tour.route.cities]
    draw_walk(panel, points, tour.route.cities, tour.route.loads, colour)
    if tour.route.loads is None:
        panel.plot(*path[0], "o", color=INK, markersize=7, fillstyle="none", markeredgewidth=0.7)
        arrow = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0}
        longest = np.hypot(*np.diff(path, axis=0).T).argmax()
        start, end = path[longest : longest + 2]
        panel.annotate("", tuple(0.4 * start + 0.6 * end), tuple(start), arrowprops=arrow)
    if len(points) <= _MOST_NAMES:
        style = {"textcoords": "offset points", "ha": "center", "fontsize": 6.5, "color": SOFT}
        for name, point in dict.fromkeys(zip(tour.names, map(tuple, path), strict=True)):
            panel.annotate(shortened(name, 18), point, (0, 4), **style)  # type: ignore[arg-type]
    panel.margins(0.1)
    panel.set_aspect("equal", "datalim")
    panel.set_axis_off()
