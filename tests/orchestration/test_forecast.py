import pytest

from antjam.orchestration.config import load_config
from antjam.orchestration.experiment.forecast import Forecast
from antjam.orchestration.grid.expand import expand


def test_each_algorithm_is_forecast_at_its_own_pace():
    (grid,) = expand(load_config(["instances=eil76", "f=20", "m=0.1", "algorithms=[saco,paco]"]))
    forecast, (slow, quick) = Forecast(grid.replicates()), grid.setups
    assert forecast.share_done(slow, 9.0) == pytest.approx(1 / 60)
    assert forecast.share_done(quick, 1.0) == pytest.approx(10 / 300)
    assert forecast.share_done(slow, 9.0) == pytest.approx(19 / 300)
