"""The subcommands and their flags. Nothing heavy is imported, so `--help` answers at once."""

import argparse
import shlex
from difflib import get_close_matches
from operator import methodcaller
from typing import NoReturn, Self

from antjam.orchestration.output import redact

COMMANDS = (
    "run",
    "tune",
    "report",
    "status",
    "submit",
    "list",
    "check",
    "pack",
    "verify",
    "merge",
    "route",
)
_MEANT = {"solve": "route", "plan": "route", "ls": "list", "help": "--help"}

_OVERVIEW = """\
Run ant colony experiments on the dynamic travelling salesman problem.

  antjam [run] [OVERRIDE ...]               run what the output lacks, then report
  antjam -m OVERRIDE ...                    the same, with a job for each of key=a,b
  antjam route FILE [OVERRIDE ...]          plan one route through your stops
  antjam tune [OVERRIDE ...]                tune each algorithm with the same budget
  antjam report OUTPUT [OVERRIDE ...]       report on what an output holds
  antjam status OUTPUT                      its set-ups, with their runs and versions
  antjam submit address=URL [OVERRIDE ...]  run as a Ray job; takes -m too
  antjam list [WHAT]                        presets, instances, algorithms and keys
  antjam check FILE                         try your plug-in, or see how data is read
  antjam pack OUTPUT FILE.zip               make an archive for a journal or a referee
  antjam verify FILE.zip                    check an archive, and rerun a sample of it
  antjam merge A B output=C                 join outputs or archives
"""

_EXAMPLES = """\
examples:
  antjam experiment=quick
  antjam instances=stops.csv 'algorithms=[miaco,memetic]' seeds=10 output=results/stops
  antjam experiment=quick 'params.miaco.immigrants=[0,2,4,6]'
  antjam report results/quick statistics.test=welch

exit status: 0 done, 1 some runs failed or differ, 2 bad input, 130 interrupted
"""

_TUNE = """\
Tune each algorithm with tune.runs runs on the cells of a grid, and write tuned.yaml.

  antjam tune instances=eil76 f=20 m=0.25 algorithms=saco 'params.saco.rho=interval(0.01,0.99)'

A space is interval(a,b), tag(log,interval(a,b)), range(a,b) or choice(a,b,c).
"""

_SUBMIT = """\
Run a grid as a Ray job, follow its log, and exit with its status.

  address=URL   the cluster's Jobs API, such as http://127.0.0.1:8265
  output=PLACE  an absolute path on the cluster, or a URI
  detach=true   print how to follow or stop the job, and leave it running

Other overrides, and -m, are those of `antjam run`. The token is read from RAY_AUTH_TOKEN.
Ctrl-C leaves the job running.
"""

_ROUTE = """\
Plan one route through the stops of a file: a table of places, a matrix, or a folder of matrices.

  antjam route stops.csv
  antjam route hours/ stops=stops.csv depart=07:30 service=5 output=round.gpx
  antjam route customers.csv vehicles.capacity=100 output=routes.geojson

  seconds=2          the time to search; seed= and algorithm= may be set too
  start=NAME         the first stop; by default the first row
  end=NAME           the last stop, or any; by default the route goes back to its start
  depart=07:30       the time of day
  slot=15            a slot's minutes, if the labels of the matrices do not say
  service=5          minutes at each stop but the start, or the name of a column that has them
  stops=FILE         a table with the places, service times or demands for a file of travel times
  unit=seconds       the unit of the times, if the file does not say; by default minutes
  speed=30           turns distances into minutes, here at 30 km an hour
  output=FILE        a .csv, .geojson, .gpx, .png, .pdf or .svg, which is replaced; may be repeated

cities.layout, cities.columns, cities.metric and vehicles.* are as for an experiment.
"""

_VERIFY = """\
Check an archive's checksums, compute its tables again, and rerun a sample of its runs.

  trust=true       run the plug-ins that it holds, with your rights
  sample=30        so many runs are rerun; or sample=all
  seed=0           draws the sample
  limit=10         it may unpack to so many GB
  executor=inline  where the runs go, as for a grid

exit status: 0 verified, 1 something differs or cannot be rerun, 2 refused
"""


class _Parser(argparse.ArgumentParser):
    def __init__(self, name: str, description: str, usage: str, epilog: str = "") -> None:
        super().__init__(
            prog=f"antjam {name}".strip(),
            usage=f"%(prog)s {usage}".strip(),
            description=description,
            epilog=epilog,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )

    def take_overrides(self, meaning: str) -> Self:
        self.add_argument("overrides", nargs="*", default=[], metavar="OVERRIDE", help=meaning)
        return self

    def error(self, message: str) -> NoReturn:
        if message.startswith("unrecognized"):
            message += ". Settings are written key=value, without dashes"
        self.exit(2, f"antjam: {redact(message)}. See `{self.prog} --help`.\n")


def parse_arguments(words: list[str]) -> argparse.Namespace:
    """Return the arguments, with the subcommand as `command`; or exit, with help or an error."""
    named = bool(words) and words[0] in COMMANDS
    command, rest = (words[0], words[1:]) if named else ("run", words)
    arguments = argparse.Namespace(command=command)
    parser = parser_of(command)
    if command == "submit":
        arguments.overrides = parser.parse_known_args(rest)[1]
        return arguments
    if not named and words and words[0].isalpha():
        word = words[0].lower()
        close = [_MEANT[word]] if word in _MEANT else get_close_matches(word, COMMANDS, n=1)
        hint = "write key=value, as in experiment=quick."
        if close:
            hint = f"did you mean `{shlex.join(['antjam', close[0], *map(redact, words[1:])])}`?"
        parser.exit(2, f'antjam: unknown command "{words[0]}"; {hint} See `antjam --help`.\n')
    return parser.parse_intermixed_args(rest, arguments)


def parser_of(command: str) -> _Parser:
    parsers = {"run": _run, "tune": _tune, "report": _report, "status": _status, "submit": _submit}
    parsers |= {"list": _list, "check": _check, "pack": _pack, "verify": _verify, "merge": _merge}
    return (parsers | {"route": _route})[command]()


def _submit() -> _Parser:
    return _Parser("submit", _SUBMIT, "address=URL [OVERRIDE ...]")


def _run() -> _Parser:
    parser = _Parser("", _OVERVIEW, "[COMMAND] [OPTION ...] [OVERRIDE ...]", _EXAMPLES)
    add = parser.add_argument
    add("-m", "--multirun", action="store_true", help="run a job for each value of key=a,b")
    add("-n", "--dry-run", action="store_true", help="show the grid, and how much is stored")
    add("-c", "--cfg", choices=["job"], help="show the resolved config, and stop")
    add("-cd", "--config-dir", metavar="DIR", help="a folder with your own experiment/*.yaml")
    add("--version", action=_Version, nargs=0, help="show the version, and stop")
    add("--resolve", action="store_true", help=argparse.SUPPRESS)  # Hydra's; --cfg always does
    add("-cn", "--config-name", "-cp", "--config-path", action=_Instead, help=argparse.SUPPRESS)
    return parser.take_overrides("key=value; `antjam list keys` has them")


def _tune() -> _Parser:
    parser = _Parser("tune", _TUNE, "[OPTION ...] [OVERRIDE ...]")
    add = parser.add_argument
    add("-n", "--dry-run", action="store_true", help="check it, and show what would run")
    add("-cd", "--config-dir", metavar="DIR", help="a folder with your own experiment/*.yaml")
    return parser.take_overrides("those of a grid, spaces, and tune.*")


def _report() -> _Parser:
    description = "Report on all that an output holds, without running a replicate."
    parser = _with_output(_Parser("report", description, "OUTPUT [OVERRIDE ...]"))
    return parser.take_overrides("statistics.*, report.*, optimum.*")


def _status() -> _Parser:
    description = "List an output's set-ups, with their runs, failures and versions."
    return _with_output(_Parser("status", description, "OUTPUT"))


def _with_output(parser: _Parser) -> _Parser:
    bare = methodcaller("removeprefix", "output=")
    parser.add_argument("output", metavar="OUTPUT", type=bare, help="the folder or URI of a run")
    return parser


def _list() -> _Parser:
    parser = _Parser("list", "List what you can choose from, or the parameters of one.", "[WHAT]")
    kinds = "presets, instances, environments, algorithms, measures or keys"
    parser.add_argument("what", nargs="?", metavar="WHAT", help=f"{kinds}; or a name, as miaco")
    return parser


def _check() -> _Parser:
    description = "Try a plug-in, or show how a file of cities or costs is understood."
    parser = _Parser("check", description, "FILE [OVERRIDE ...]")
    parser.add_argument("file", metavar="FILE", help="a plug-in, a data file, or a replay's folder")
    return parser.take_overrides("for data: cities.* and vehicles.*")


def _route() -> _Parser:
    parser = _Parser("route", _ROUTE, "FILE [OVERRIDE ...]")
    parser.add_argument("file", metavar="FILE", help="whatever `instances` or `replay` reads")
    return parser.take_overrides("as listed above")


def _pack() -> _Parser:
    description = "Zip an output with its inputs, plug-ins and checksums, and nothing private."
    parser = _with_output(_Parser("pack", description, "OUTPUT FILE.zip [OVERRIDE ...]"))
    parser.add_argument("archive", metavar="FILE.zip", help="the archive to write")
    return parser.take_overrides("include=[FILE,...] adds files that plug-ins read")


def _verify() -> _Parser:
    parser = _Parser("verify", _VERIFY, "FILE.zip [OVERRIDE ...]")
    parser.add_argument("archive", metavar="FILE.zip", help="an archive of `antjam pack`")
    return parser.take_overrides("as listed above")


def _merge() -> _Parser:
    description = "Join outputs or archives, with each run once, and leave them as they are."
    parser = _Parser("merge", description, "A B ... output=C")
    return parser.take_overrides("the outputs or archives, output=C, and limit= as for verify")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from antjam.orchestration.provenance import version

        print(f"antjam {version('antjam')}")
        parser.exit()


class _Instead(argparse.Action):
    """Answers those of Hydra's flags that would replace antjam's primary config."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        parser.error("to use a config file of your own, write experiment=path/to/file.yaml")
