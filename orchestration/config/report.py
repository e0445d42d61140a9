"""The config group `report`."""

import re
from dataclasses import dataclass, field

from antjam.core.errors import InputError
from antjam.core.parameters import parameter, show
from antjam.orchestration.config.publications import load_publication

_PER_INCH = {"in": 1, "mm": 25.4, "cm": 2.54, "pt": 72.27}
_FORMULA = re.compile(r"(?<!\\)\$.+?(?<!\\)\$")


@dataclass
class TraceSettings:
    """What the figures over time show."""

    periods: tuple[int, ...] = parameter(
        (0, 9), "the first and the last period that figures over time show", at_least=0
    )
    f: tuple[int, ...] = parameter((), "they show these values of f", at_least=1)
    m: tuple[float, ...] = parameter((), "they show these values of m", at_least=0, at_most=1)
    only: tuple[str, ...] = parameter((), "they show these algorithms, instances, environments")
    y: tuple[float, ...] = parameter((), "the least and the greatest tour cost on the y-axis")

    def __post_init__(self) -> None:
        first, last = self.periods[0], self.periods[-1]
        is_listed = len(self.periods) == last - first + 1 and len({*self.periods}) > 2
        if not (0 <= last - first < 200 and (len(self.periods) <= 2 or is_listed)):
            raise InputError(
                f"report.traces.periods is {show(self.periods)}; give the first and the last of "
                "up to 200 periods, counted from 0, as in [1,4]"
            )
        if self.y and not (len(self.y) == 2 and self.y[0] < self.y[1]):
            raise InputError(
                f"report.traces.y is {show(self.y)}; give the least and the greatest cost, as in "
                "[550,700]"
            )

    @property
    def shown(self) -> range:
        return range(self.periods[0], self.periods[-1] + 1)


@dataclass
class ReportSettings:
    """What the report holds beyond its tables."""

    figures: bool = parameter(True, "false leaves them out, which is quicker")
    every_cell: bool = parameter(False, "draw all of a large grid, not a selection")
    tours: bool | None = parameter(
        None, "write each state's best tour; null does so for replay and vehicles"
    )
    only: tuple[str, ...] = parameter((), "narrow the report to these labels or names")
    latest: bool = parameter(False, "narrow the report to each plug-in's newest version")
    published: str | None = parameter(None, "a publication's name, or the path of your CSV")
    labels: dict[str, str | int] | None = parameter(None, "names for print, as in {saco: S-ACO}")
    width: float | str = parameter(6.6, "of figures: inches, or as in 88mm, 8.8cm or 252pt")
    math: bool = parameter(False, "what report.labels has between two $ is mathematics")
    colours: dict[str, str | int] | None = parameter(None, 'of algorithms, as in {saco: "#0072B2"}')
    traces: TraceSettings = field(default_factory=TraceSettings)
    ioh: bool = parameter(False, "also write the runs in IOHprofiler's format, into ioh/")

    def __post_init__(self) -> None:
        # Read here, so that a fault shows before the run, and the table travels with a job.
        self.publication = None if self.published is None else load_publication(self.published)
        self.hex_colours = {name: _as_hex(name, own) for name, own in (self.colours or {}).items()}
        self.formulas()
        if not 2.5 <= self.inches <= 20:
            shown = show(self.width)
            raise InputError(
                f"report.width is {shown}; give 2.5 to 20 inches, as in 3.5, 88mm, 8.8cm or 252pt"
            )

    def formulas(self, *titles: str) -> list[str]:
        """Return the mathematics in the labels and in these titles, if the user has opted in."""
        texts = [*map(str, (self.labels or {}).values()), *titles] if self.math else []
        found = [formula for text in texts for formula in _formulas_in(text)]
        return sorted(set(found), key=len, reverse=True)

    @property
    def inches(self) -> float:
        match = re.fullmatch(r"(\d+\.?\d*) ?(in|mm|cm|pt)?", show(self.width))
        return float(match[1]) / _PER_INCH[match[2] or "in"] if match else 0.0


def _as_hex(name: str, colour: object) -> str:
    from matplotlib.colors import is_color_like, to_hex

    if not (isinstance(colour, str) and is_color_like(colour) and colour.lower() != "none"):
        raise InputError(
            f'report.colours.{name} is {colour!r}; give a colour as in "#0072B2" or navy'
        )
    return to_hex(colour).upper()


def _formulas_in(text: str) -> list[str]:
    """What matplotlib can set is plain mathematics, and so is safe in LaTeX too."""
    from matplotlib.mathtext import MathTextParser

    if "$" in _FORMULA.sub("", text):
        raise InputError(f'with report.math=true, "{text}" has a $ without its partner')
    for formula in (found := _FORMULA.findall(text)):
        try:
            MathTextParser("path").parse(formula)
        except ValueError as error:
            reason = re.sub(r"^\w+Exception: |,? +(found|\(at) .*", "", str(error).splitlines()[-1])
            raise InputError(f'cannot set the mathematics in "{text}": {reason}') from None
        if bare := re.search(r"(?<!\\)[%#&]", formula):
            raise InputError(f'in the mathematics of "{text}", write {bare[0]} as \\{bare[0]}')
    return found
