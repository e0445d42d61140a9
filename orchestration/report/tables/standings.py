"""Who wins, and where."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import permutations

import pandas as pd

from antjam.orchestration.analysis.analyse import Analysis, Part
from antjam.orchestration.analysis.comparisons import telling
from antjam.orchestration.analysis.significance import load_test
from antjam.orchestration.report.tables.layout import by_cell, records, tones_of
from antjam.orchestration.report.tables.table import Column, Entry, Row, Table
from antjam.orchestration.report.wording import about_cells, about_friedman, about_seeds
from antjam.orchestration.terminal import count

_NAMED = 3


def answer(analysis: Analysis, part: Part) -> str:
    totals, contests = part.standings.totals, part.standings.leaders.cell.nunique()
    if not contests:
        return "No cell has results of two algorithms, so there is nothing to compare."
    leaders = totals[totals.best > 0].sort_values(["best", "clear"], ascending=False)
    (name, top), *others = leaders.iterrows()
    text = (
        f"{name} has the best mean {analysis.measure.title} in "
        f"{top.best:.0f} of {count(contests, 'cell')}"
    )
    leads = part.standings.leaders[part.standings.leaders.algorithm == name]
    if analysis.control and analysis.control not in totals.index:
        text += f". {analysis.control} did not run here, so nothing is tested."
    elif analysis.control and len(telling(part.tests)):
        own = totals.loc[analysis.control]
        text += (
            f". Of its tests against the others, {analysis.control} wins {own.wins:.0f}, ties "
            f"{own.ties:.0f} and loses {own.losses:.0f}."
        )
    elif not leads.tested.any():
        text += "; there are too few runs to test that."
    else:
        clear = f"{top.clear:.0f}" if top.clear else "none"
        among = "" if leads.tested.all() else f" of the {leads.tested.sum()} with enough runs"
        text += f", and is significantly better than every other algorithm in {clear}{among}."
    if others:
        shares = [f"{name} in {own.best:.0f}" for name, own in others[:_NAMED]]
        rest = ", and others" if others[_NAMED:] else ""
        text += f" Also best: {', '.join(shares)}{rest}."
    if part.standings.leaders.cell.duplicated().any():
        text += " A shared best mean counts for each."
    return text


def caveats(analysis: Analysis, part: Part) -> str:
    """Say, after the verdict, how far it holds."""
    if part.standings.leaders.empty:
        return ""
    return about_seeds(part) + about_cells(part) + _about_the_draw(analysis, part)


def _about_the_draw(analysis: Analysis, part: Part) -> str:
    draw = part.means.environment_seed.iloc[0]
    if pd.isna(draw) or ((part.means.m == 0).all() and part.means.robustness.isna().all()):
        return ""
    if draw != "per_run":
        return (
            f" All runs met one draw of the changes (environment_seed={draw}), so this holds for "
            "that draw alone; environment_seed=per_run draws anew for each seed."
        )
    if not load_test(analysis.settings.test).paired:
        return " Runs of one seed meet the same changes, which statistics.test=paired_t would use."
    return ""


def winners(analysis: Analysis, part: Part) -> Table:
    tones = tones_of(analysis.algorithms)
    leaders = part.standings.winners
    entries = {
        (best.cell, ""): Entry(best.algorithm, best.clear, tone=tones[best.algorithm])
        for best in records(leaders)
    }
    shared = leaders[leaders.cell.duplicated(keep=False)]
    for cell, names in shared.algorithm.groupby(shared.cell):
        entries[cell, ""] = Entry(f"tie of {len(names)}", hint=", ".join(names), tone="faint")
    caption = (
        f"The algorithm with the best mean {analysis.measure.title} under {part.environment}, "
        f"in bold where it is {'the control and ' * bool(analysis.control)}significantly better "
        "than every other."
    ) + about_seeds(part)
    return replace(by_cell("winners", "Winners", caption, part.cells, [""], entries), centred=True)


def standings(analysis: Analysis, part: Part) -> Table:
    totals, overall = part.standings.totals, about_friedman(part)
    rows = []
    for name, own in zip(totals.index, records(totals), strict=True):
        rank = Entry("n/a")
        if pd.notna(own.mean_rank):
            rank = Entry(f"{own.mean_rank:.2f}", own.mean_rank == totals.mean_rank.min())
        counts = (own.best, own.wins, own.ties, own.losses)
        rows.append(Row("", name, [rank, *(Entry(f"{number:,}") for number in counts)]))
    ranked = count(len(part.standings.ranks), "cell")
    if len(part.standings.ranks) < len(part.cells) - len(part.standings.repeats):
        ranked = f"the {ranked} that all algorithms share"
    if part.standings.repeats:
        overall = f"A cell without a change counts once, whatever its f. {overall}"
    if analysis.control:
        overall = f"Each is tested against {analysis.control} alone. {overall}"
    caption = (
        f"Standings in {analysis.measure.title} under {part.environment}: the mean rank over "
        f"{ranked}, the cells with the best mean, and the tests won, tied and lost."
        f"{about_seeds(part)} {overall}"
    )
    columns = [Column("", text) for text in ("Mean rank", "Best", "Wins", "Ties", "Losses")]
    contested = rows if len(part.standings.leaders) else []
    return Table("standings", "Standings", caption, "Algorithm", columns, contested)


def across_cells(analysis: Analysis, part: Part) -> Table:
    entries = {}
    for test in records(part.standings.pairs):
        text = "< 0.001" if test.p_adjusted < 0.001 else f"{test.p_adjusted:.3f}"
        text = "n/a" if part.standings.cells_needed else text
        for two in permutations((test.first, test.second)):
            is_winner = test.sign == ("-" if two[0] == test.first else "+")
            entries[two] = Entry(text, is_winner, tone="faint" if test.sign == "~" else "")
    caption = (
        f"P-values of Wilcoxon's signed-rank test on the mean {analysis.measure.title} of "
        f"{count(len(part.standings.ranks), 'cell')} under {part.environment}, with Holm's "
        "correction. Bold means that the row's algorithm is significantly better than the column's."
    ) + about_cells(part)
    return _by_rival("across_cells", "Tests across cells", caption, part, entries)


def duels(analysis: Analysis, part: Part) -> Table:
    frame = part.standings.duels
    entries = {
        two: Entry(f"{own.wins}/{own.ties}/{own.losses}", own.wins > own.losses)
        for two, own in zip(frame.index, records(frame), strict=True)
    }
    caption = (
        f"Cells under {part.environment} in which the {analysis.measure.title} of the row's "
        "algorithm is significantly better than the column's / neither / significantly worse. "
        "More wins than losses are bold."
    ) + about_seeds(part)
    return _by_rival("duels", "Wins, ties and losses by pair", caption, part, entries)


def _by_rival(
    name: str, title: str, caption: str, part: Part, entries: Mapping[tuple[str, ...], Entry]
) -> Table:
    names = list(part.standings.totals.index)
    rows = [
        Row("", f"({at}) {own}", [entries.get((own, rival), Entry()) for rival in names])
        for at, own in enumerate(names, 1)
    ]
    columns = [Column("", f"({at})") for at in range(1, len(names) + 1)]
    return Table(name, title, caption, "", columns, rows, centred=True)
