import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from antjam.orchestration.store import KeySet

FORMS = [list, iter, lambda keys: pd.Series(keys, dtype=str), lambda k: pa.array(["x", *k])[1:]]


@pytest.mark.parametrize("form", FORMS)
def test_it_agrees_with_pythons_set(form):
    random = np.random.default_rng(0)
    for size in (0, 1, 5, 200):
        one, other = (
            ["".join(random.choice([*"ab:ρ"], random.integers(1, longest))) for _ in range(size)]
            for longest in (4, 6)
        )
        ours, theirs = KeySet(form(one)), KeySet(form(other))
        assert (set(ours), len(ours)) == (set(one), len(set(one)))
        assert set(ours & theirs) == set(one) & set(other)
        assert set(ours - theirs) == set(one) - set(other)
        assert set(KeySet.union([ours, theirs])) == {*one, *other}
        assert list(ours.holds(form(other))) == [key in ours for key in other]
        assert [key in ours for key in other] == [key in one for key in other]
