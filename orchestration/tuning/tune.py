"""The way of a tuning: race, compare the winners with the defaults on fresh runs, and report."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, zip_longest
from operator import attrgetter

from antjam.core.errors import InputError
from antjam.orchestration.config import Config
from antjam.orchestration.errors import StoppedError, StoreError
from antjam.orchestration.execution.executor import Executor, open_executor
from antjam.orchestration.execution.worker import Outcome
from antjam.orchestration.experiment.inputs import inputs_of, keep_inputs
from antjam.orchestration.experiment.optima import states_of
from antjam.orchestration.experiment.run import run_grid
from antjam.orchestration.experiment.sample_size import too_few_seeds
from antjam.orchestration.experiment.trials import require_fit
from antjam.orchestration.experiment.work import compute
from antjam.orchestration.grid.expand import Grid, expand
from antjam.orchestration.grid.replicate import PER_RUN, Replicate
from antjam.orchestration.grid.unused import REASONS, idle_parameters, unused
from antjam.orchestration.provenance import invocation, version
from antjam.orchestration.store import Store, Writer
from antjam.orchestration.terminal import Messages
from antjam.orchestration.tuning.entrant import RACED_BY, Entrant, score_of, seed_of
from antjam.orchestration.tuning.outcome import behind_defaults, variants_of
from antjam.orchestration.tuning.space import chains_of, refuse_others, without_spaces

_SET_BY_TUNING = {
    "environment_seed": "a tuning draws the changes anew for each run",
    "statistics.test": "a tuning tests its gain with paired_t or wilcoxon",
    **dict.fromkeys(
        ["statistics.control", "report.only", "report.published", "report.tours"],
        "a tuning reports only on its winners and the defaults",
    ),
}


class Tuning:
    """Whatever is wrong with a tuning shows when it is made, before anything runs."""

    def __init__(self, config: Config) -> None:
        measure = config.statistics.measure
        if measure not in RACED_BY or (measure == "diversity" and not config.diversity):
            raise InputError(
                f"a tuning cannot race by statistics.measure={measure}; choose from "
                f"{', '.join(RACED_BY)}, of which diversity needs diversity=true. Afterwards, "
                "`antjam report` tests any measure"
            )
        self.config, self._texts = without_spaces(config)
        self._base = base = replace(
            self.config,
            environment_seed=(PER_RUN,),
            statistics=replace(config.statistics, control=None),
            report=replace(config.report, only=(), published=None, tours=False),
        )
        grids = expand(
            *(replace(base, algorithms=(entry,)) for entry in dict.fromkeys(base.algorithms))
        )
        refuse_others(self._texts, [grid.algorithms[0] for grid in grids], config.variants)
        self.entrants = [Entrant(grid, self._texts) for grid in grids]
        if not any(entrant.space for entrant in self.entrants):
            raise InputError(
                "nothing to tune; give a space, as in 'params.saco.rho=interval(0.01,0.99)'"
            )
        require_fit(self.comparison().setups)  # of the defaults, for now

    def unused(self) -> list[str]:
        """Warn of the typed overrides that reach neither the race nor the comparison."""
        config, comparison = self.config, self.comparison()
        chains = [("tune",), *(c for c in comparison.chains if c and "variants." not in c[-1])]
        for entrant in self.entrants:
            (family,) = entrant.grid.algorithms
            chains += [c for c in entrant.grid.chains if c not in family.chains.values()]
            chains += chains_of(family, self._texts)
        reasons = {
            key: why
            for key, why in _SET_BY_TUNING.items()
            if attrgetter(key)(config) != attrgetter(key)(comparison.config)
        }
        if not isinstance(config.seeds, int):
            reasons["seeds"] = "a tuning draws fresh seeds, and takes only their number"
        chains = [chain for chain in chains if not reasons.keys() & chain]
        return unused([(config.typed, chains)], REASONS | reasons)

    def notes(self) -> Iterator[str]:
        yield from too_few_seeds(self.comparison(), pairs=1)  # a winner against its defaults
        for entrant in self.entrants:
            yield from idle_parameters(entrant.grid.setups, entrant.space)
            if not entrant.space:
                yield f"{entrant.name} has no space, so it keeps its defaults"
            elif "ants" in entrant.space and "iterations" in self.config.f_unit:
                yield (
                    f"The ants of {entrant.name} are tuned under f_unit=iterations, where more are "
                    "simply better; use f_unit=evaluations or milliseconds"
                )

    def plan(self) -> Iterator[str]:
        for one in (entrant for entrant in self.entrants if entrant.space):
            yield f"{one.name}: {self.config.tune.runs:,} runs to tune {', '.join(one.space)}"
        yield f"Then up to {2 * len(self.comparison()):,} runs to compare with the defaults"

    def comparison(self) -> Grid:
        """Return the grid of the leaders and the defaults, on seeds that no candidate has met."""
        base, tune = self._base, self.config.tune
        seeds = base.seeds if isinstance(base.seeds, int) else len(base.seeds)
        variants = variants_of(self.entrants, as_defaults=True) | variants_of(self.entrants)
        owners = {name for entrant in self.entrants for name in entrant.grid.algorithms[0].names}
        config = replace(
            base,
            instances=tuple(dict.fromkeys([*base.instances, *tune.test_instances])),
            algorithms=tuple(sorted(variants, key=lambda name: name.partition("_")[2])),
            variants=variants,
            params={name: own for name, own in base.params.items() if name not in owners},
            seeds=tuple(seed_of("comparison", tune.seed, number) for number in range(seeds)),
        )
        if config.statistics.test not in ("paired_t", "wilcoxon"):
            config = replace(config, statistics=replace(config.statistics, test="paired_t"))
        return expand(config)[0]


def run_tuning(tuning: Tuning, command: str, messages: Messages) -> int:
    """Return how many runs failed."""
    config = tuning.config
    store = Store(config.output, messages.warn)
    store.keys()
    first, opened = tuning.comparison(), open_executor(config.executor, command)
    messages.warn(*other_optuna(store, command))
    store.begin(invocation("run", command, first.config.as_dict(), **inputs_of(first)))
    messages.warn(*tuning.entrants[0].grid.notes, *tuning.notes())
    messages.say(*tuning.plan())
    keep_inputs(first, store)
    with opened as executor:
        try:
            errors = race_all(tuning.entrants, store, executor, messages)
        except StoreError as error:
            raise StoppedError(str(error)) from error
        if errors:
            messages.warn(
                f"{len(errors):,} runs failed, and their candidates left the race. {errors[0]}"
            )
        grid = tuning.comparison()
        experiment = run_grid(grid, states_of(grid), store, executor, command, messages)

    from antjam.orchestration.tuning.write import write_tuning

    write_tuning(tuning.config, tuning.entrants, grid, store, messages)
    return len(errors) + len(experiment.failures)


def other_optuna(store: Store, command: str) -> Iterator[str]:
    """Warn if this tuning was begun under another version; or else, if the latest one was."""
    records = [r for r in store.provenance() if r.get("command", "").startswith("antjam tune")]
    for record in [r for r in records if r["command"] == command][:1] or records[-1:]:
        then, now = record.get("versions", {}).get("optuna"), version("optuna")
        if then not in (None, now):
            yield (
                f"The tuning in {store.location} was run with Optuna {then}, and this is {now}, "
                "which may propose other trials from the same seed. The stored runs stay valid, "
                "but the race may go another way and find other winners. To go on as it began, run "
                f"`pip install optuna=={then}`"
            )


def race_all(
    entrants: Sequence[Entrant], store: Store, executor: Executor, messages: Messages
) -> list[str]:
    """Run the rounds of all races together, from the store where it can. Return the errors."""
    measure = entrants[0].measure
    values = {row["key"]: row[measure] for row in store.rows(["key", measure])}
    store.set_aside()
    total = entrants[0].grid.config.tune.runs * sum(bool(entrant.space) for entrant in entrants)
    errors, done, computed, quiet = list[str](), count(1), 0, Messages(quiet=True)

    def finish(replicate: Replicate, outcome: Outcome) -> Outcome:
        values[replicate.key] = None if isinstance(outcome, str) else outcome[measure]
        advance(next(done) / total, best)
        return outcome

    with messages.progress(total) as advance:
        for plans in zip_longest(*(entrant.race.rounds() for entrant in entrants), fillvalue={}):
            runs = [r for e, plan in zip(entrants, plans, strict=True) for r in e.runs_of(plan)]
            missing = {one.key: one for _, one in runs if one.key not in values}
            best = "; ".join(_best_so_far(entrant) for entrant in entrants if entrant.race.leaders)
            for _ in range(len(runs) - len(missing)):
                advance(next(done) / total, best)
            errors += compute([*missing.values()], executor, Writer(store), quiet, finish)
            computed += len(missing)
            for candidate, replicate in runs:
                candidate.scores.append(score_of(values[replicate.key], measure))
    store.tidy()
    spent = sum(entrant.race.spent for entrant in entrants)
    messages.say(f"Raced with {spent:,} runs, of which {computed:,} were computed now")
    for entrant in entrants:
        if math.inf in entrant.race.ranked[0].scores:
            raise StoppedError(f"every candidate of {entrant.name} failed. {errors[0]}".rstrip("."))
    return sorted(errors)


def _best_so_far(entrant: Entrant) -> str:
    leader = entrant.race.leaders[-1][1]
    return f"{entrant.label_of(leader)} {behind_defaults(entrant.race, leader):+.1f}%"
