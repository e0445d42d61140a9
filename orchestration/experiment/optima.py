"""Brackets of the optima that a measure of error needs and the store lacks."""

import time
from collections.abc import Iterable
from dataclasses import replace
from datetime import timedelta

from antjam.core.environments import Environment
from antjam.core.errors import InputError, ProtocolError
from antjam.orchestration.analysis.proofs import doubtful, stored_name, trusted
from antjam.orchestration.config.compose import recorded_config
from antjam.orchestration.config.schema import needs_optima
from antjam.orchestration.errors import StoppedError
from antjam.orchestration.execution.executor import Executor
from antjam.orchestration.execution.worker import Outcome
from antjam.orchestration.experiment.work import compute
from antjam.orchestration.grid import Setup
from antjam.orchestration.grid.expand import Grid, expand
from antjam.orchestration.grid.states import SEQUENCE_COLUMNS, State, States, sequence_of
from antjam.orchestration.grid.variants import Family
from antjam.orchestration.plugins import Plugin, is_plugin
from antjam.orchestration.store import Store, Writer
from antjam.orchestration.terminal import Messages, count


def states_of(grid: Grid) -> States:
    """List the states that a grid's runs meet; none, unless it needs errors."""
    states = States(grid.config.optimum.seconds)
    for setup in grid.setups if needs_optima(grid.config) else ():
        _add(states, setup, grid.seeds)
    return states


def stored_states(store: Store, seconds: float, messages: Messages) -> States:
    """List the states of the stored runs, by building the recorded grids' environments again."""
    needs: dict[str, int] = {}
    seed_of: dict[str, int] = {}
    for row in store.rows([*SEQUENCE_COLUMNS, "seed", "f", "iterations", "robustness"]):
        periods = 1 if row["robustness"] is None else -(-row["iterations"] // row["f"])
        sequence = sequence_of(row, row["seed"])
        needs[sequence], seed_of[sequence] = max(periods, needs.get(sequence, 0)), row["seed"]
    known, done = store.states(), _settled(store, seconds)
    wanted = {q for q, n in needs.items() if sum(s in done for s in known.get(q, ())[:n]) < n}

    states, stored = States(seconds), sorted({seed_of[sequence] for sequence in wanted})
    for record in reversed(store.provenance()):
        if record.get("action") == "run" and any(
            len(states.digests.get(sequence, ())) < needs[sequence] for sequence in wanted
        ):
            try:
                grid = _without_algorithms(record["config"])
                for setup in grid.setups:
                    seeds = [s for s in stored if sequence_of(setup.columns, s) in wanted]
                    _add(states, setup, seeds)
            except InputError as error:
                messages.warn(f"Cannot build the states of `{record.get('command')}`: {error}")
    return states


def unsolved(states: States, store: Store) -> list[State]:
    done = _settled(store, states.seconds) if states.to_solve else set()
    return [state for digest, state in states.to_solve.items() if digest not in done]


def announce(states: States, store: Store, messages: Messages) -> None:
    if total := len(states.to_solve.keys() | states.told.keys()):
        missing = {state.digest for state in unsolved(states, store)}
        left = len(missing)
        text = f"{count(total, 'state')} to measure errors against: {total - left:,} known"
        if left:
            most = timedelta(seconds=round(left * states.seconds))
            text += (
                f", {left:,} to solve. At optimum.seconds={states.seconds:g} each, that takes at "
                f"most {most} on one core"
            )
        messages.say(text)
        if again := missing.intersection(doubtful(store.brackets())):
            messages.warn(
                "antjam 1.1 could prove a tour that is not optimal, where costs are 1e9 or more. "
                f"Its proof is not used for {count(len(again), 'state')}, to be solved anew."
            )


def complete_optima(states: States, store: Store, executor: Executor, messages: Messages) -> None:
    """Store what the store lacks, and stop the command if a state failed."""
    if not states.digests:
        return
    known, brackets = store.states(), store.brackets()
    if longer := {q: s for q, s in states.digests.items() if len(s) > len(known.get(q, ()))}:
        store.add_states(longer)
    if told := [
        row
        for digest, row in states.told.items()
        if digest not in brackets or row["upper"] < brackets[digest].upper
    ]:
        store.add_brackets(told)
    if not (missing := unsolved(states, store)):
        return

    def finish(state: State, outcome: Outcome) -> Outcome:
        if isinstance(outcome, str) or outcome["state"] != state.digest:
            return outcome if isinstance(outcome, str) else "its costs are not the same twice"
        name = stored_name(state.digest, outcome["upper"])
        return outcome | {"state": name, "key": f"{name}:{states.seconds}"}

    writer, started = Writer(store, store.add_brackets), time.monotonic()
    errors = compute(missing, executor, writer, messages, finish, noun="state")
    messages.say(f"Solved {count(writer.saved, 'state')} in {time.monotonic() - started:.1f} s")
    store.tidy()
    if errors:
        raise StoppedError(f"no optimum for {count(len(errors), 'state')}; {errors[0]}")


def _add(states: States, setup: Setup, seeds: Iterable[int]) -> None:
    plugin = setup.plugin_of("environment")
    try:
        for seed in seeds:
            states.add(setup, seed)
            if not setup.per_run:
                break
    except ProtocolError as error:
        raise InputError(str(error)) from None
    except Exception as error:
        if not plugin:
            raise
        raise InputError(plugin.explain(error)) from error


def _settled(store: Store, seconds: float) -> set[str]:
    """The states that are proven, or have had as much time."""
    brackets = trusted(store.brackets()).items()
    return {s for s, own in brackets if own.lower >= own.upper or own.allowed >= seconds}


def _without_algorithms(values: dict) -> Grid:
    """The states do not depend on them, and their files may have moved."""
    config = recorded_config(values)
    owners = {*config.environments}
    for path in filter(is_plugin, config.environments):
        owners |= {*Family.find(path, Environment, {}, Plugin.read).names}
    params = {owner: given for owner, given in config.params.items() if owner in owners}
    return expand(replace(config, algorithms=("saco",), params=params, variants={}))[0]
