"""The plain local search of each problem, under one name."""

from antjam.core.compiling.jit import by_type, part
from antjam.core.environments.landscape import Landscape
from antjam.core.parameters import Parameter
from antjam.core.search.descent import LocalSearch, improve_tour, new_tour_search
from antjam.core.search.route_moves import RouteSearch, improve_routes, new_route_search
from antjam.core.search.timed_moves import TimedSearch, improve_timed, new_timed_search
from antjam.core.tours.operations import Tour

MOVES = ("2opt", "3opt")

AnySearch = LocalSearch | RouteSearch | TimedSearch
_improve = by_type(
    {LocalSearch: improve_tour, RouteSearch: improve_routes, TimedSearch: improve_timed}
)


def new_local_search(landscape: Landscape, moves: str = "2opt", neighbours: int = 20) -> AnySearch:
    """Prepare "2opt" or "3opt" for a period. The latter includes the former."""
    is_3opt = Parameter("", (str,), choices=MOVES).check("moves", moves) == "3opt"
    if fleet := landscape.problem.fleet:
        return new_route_search(landscape, fleet, is_3opt, neighbours)
    if clock := landscape.problem.clock:
        return new_timed_search(landscape, clock, is_3opt, neighbours)
    return new_tour_search(landscape, is_3opt, neighbours)


@part
def improve(search: AnySearch, tour: Tour) -> tuple[float, float]:
    """Improve a tour in place until no move helps. Return its cost, and the evaluations used."""
    return _improve(search, tour)
