"""All that is asked of Optuna. A study is made anew from the standings, so it needs no database."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import optuna

from antjam.orchestration.tuning.space import Space

Values = Mapping[str, Any]


def proposals(space: Space, ranked: Sequence[Values], seed: int) -> Iterator[dict[str, Any]]:
    """Yield values without end, given those tried so far, best first."""
    with _quiet():
        sampler = optuna.samplers.TPESampler(seed=seed, multivariate=True, constant_liar=True)
        # Optuna gives more weight to later trials, so the best come last.
        study = _study(space, [*enumerate(ranked)][::-1], sampler)
    distributions = {name: dimension.distribution for name, dimension in space.items()}
    while True:
        with _quiet():
            drawn = study.ask(distributions).params
        yield {name: dimension.value_of(drawn[name]) for name, dimension in space.items()}


def importances(space: Space, ranked: Sequence[Values]) -> dict[str, float]:
    """Share out, by PED-ANOVA, how much each parameter sets the best tenth apart from the rest."""
    with _quiet():
        study = _study(space, enumerate(ranked), None)
        if len(study.trials) < 3:
            return {}
        evaluator = optuna.importance.PedAnovaImportanceEvaluator()
        return optuna.importance.get_param_importances(study, evaluator=evaluator)


def _study(space: Space, scored: Iterable[tuple[int, Values]], sampler: Any) -> optuna.Study:
    study = optuna.create_study(sampler=sampler)
    distributions = {name: dimension.distribution for name, dimension in space.items()}
    for score, values in scored:
        drawn = {name: dimension.drawn_for(values[name]) for name, dimension in space.items()}
        if None not in drawn.values():  # the defaults may lie outside
            trial = optuna.create_trial(params=drawn, distributions=distributions, value=score)
            study.add_trial(trial)
    return study


@contextmanager
def _quiet() -> Iterator[None]:
    level = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        optuna.logging.set_verbosity(level)
