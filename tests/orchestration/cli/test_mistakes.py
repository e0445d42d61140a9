"""Every mistake gets one line that names it and the way out, status 2, and nothing written."""

import shlex
from pathlib import Path

import pytest

from antjam.orchestration.cli import main
from tests.orchestration.user import files

pytestmark = pytest.mark.usefixtures("in_tmp_path")

FILES = {
    "typo.yaml": "sedes: 2",
    "broken.yaml": "seeds: 2\nf: [1",
    "list.yaml": "- seeds",
    "heir.yaml": "defaults: [quik]",
    "syntax.py": "import numpy\ndef (",
    "raises.py": "\n\n1 / 0",
    "empty.py": "",
    "loner.py": "from antjam.core.algorithms import Algorithm\nclass Loner(Algorithm): pass",
    "still.py": "from antjam.core.environments import Environment\nclass Still(Environment): pass",
    "taken.py": "from antjam.core.algorithms import SACO\nclass MIACO(SACO): pass",
    "twins.py": "from antjam.core.algorithms import SACO\nclass A(SACO): pass\nclass B(SACO): pass",
    "closure.py": "from antjam.core.algorithms import SACO\n"
    "class Closure(SACO):\n    def validate(self): self.rule = lambda: 1",
}

MISTAKES = {
    "f=0": "f is 0; it must be a whole number, at least 1",
    "f=2.5": "f is 2.5; it must be a whole number",
    "m=1.5": "m is 1.5; it must be a number, at least 0 and at most 1",
    "m=nan": "m is nan",
    "seeds=-1": "seeds is -1",
    "seeds=1000000000": "72,000,000,000 replicates; the limits are",
    "periods=1000000": "make 20,000,000 iterations",
    "environment_seed=perrun": "per_run",
    "+sedes=3": 'unknown key "sedes"; did you mean "seeds"?',
    "executor.cpu=2": 'did you mean "executor.cpus"?',
    "rho=0.5": 'did you mean "params.saco.rho"?',
    "f.x=3": 'unknown key "f.x"',
    "cities=0.5": "set one of cities.fraction",
    "hydra.run.dir=x": "has no effect",
    "f=20,100": "write 'f=[20,100]' for one grid, or add -m",
    "f=[20, 100]": "write it without spaces",
    "f=range(1,4)": "write 'f=[a,b,c]' for one grid, or add -m",
    "instances=my stops.csv": "needs quotes: 'instances=my stops.csv'",
    "output=a,b": """'output="a,b"'""",
    "output=s3:/bucket": 'did you mean "s3://bucket"?',
    "output=typo.yaml": "is a file; give a folder",
    "output=typo.yaml/out": "Not a directory",
    "output=nope://x": "Give a folder, or a URI",
    "'output=${nope}'": "cannot resolve output",
    "algorithms=micao": 'unknown algorithm "micao"; did you mean "miaco"?',
    "algorithms=[]": "empty list",
    "environments=cyclic": 'did you mean "cyclic_traffic"?',
    "instances=eil77": 'did you mean "eil76"?',
    "params.miaco.immigrants=11": "miaco.immigrants is 11, more than miaco.short_memory",
    "params.miaco.imigrants=1": 'did you mean "immigrants"?',
    "params.micao.immigrants=1": 'did you mean "miaco"?',
    "params.cyclic_traffic.m=1": "set m instead",
    "algorithms=saco params.miaco.immigrants=2": "miaco is not in the grid",
    "statistics.measure=diversity": "needs diversity=true",
    "statistics.measure=diversity diversity=true algorithms=loner.py": "has a population()",
    "statistics.measure=robustness iterations=20": "more iterations than f",
    "statistics.measure=robustness m=0": "m above 0",
    "report.figures=maybe": "it must be true or false",
    "experiment=quik": 'did you mean "quick"?',
    "experiment=gone.yaml": '"gone.yaml": No such file',
    "experiment=typo.yaml": 'typo.yaml: unknown key "sedes"',
    "experiment=broken.yaml": "broken.yaml, line 2",
    "experiment=list.yaml": "not a list",
    "experiment=heir.yaml": 'heir.yaml: unknown experiment "quik"; did you mean "quick"?',
    "algorithms=gone.py": '"gone.py": No such file',
    "algorithms=syntax": 'did you mean the file "syntax.py"?',
    "algorithms=syntax.py": "syntax.py, line 2: SyntaxError",
    "algorithms=raises.py": "raises.py, line 3: ZeroDivisionError",
    "algorithms=empty.py": "no subclass of antjam.core.algorithms.Algorithm",
    "algorithms=still.py": "still.py defines an environment; name it in `environments`",
    "environments=loner.py": "loner.py defines an algorithm; name it in `algorithms`",
    "algorithms=taken.py": 'the name "miaco" is taken',
    "algorithms=twins.py": "defines A, B",
    "algorithms=closure.py": "closure.py: ",
    "-m f=20,0": "f is 0",
    "-m f=range(1,30) seeds=range(1,30) iterations=range(1,30)": "more than 10,000 jobs",
    "report nowhere": 'no results in "nowhere"',
    "reprot out": "did you mean `antjam report out`?",
    "--seeds=3": "without dashes",
    "--config-name mine": "experiment=path/to/file.yaml",
}


@pytest.mark.parametrize(("command", "answer"), MISTAKES.items(), ids=list(MISTAKES))
def test_a_mistake_is_named_and_nothing_is_written(command, answer, capsys):
    for name, text in FILES.items():
        Path(name).write_text(text)
    before = files()
    try:
        status = main(shlex.split(command))
    except SystemExit as stop:
        status = stop.code
    out, error = capsys.readouterr()
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert answer in error
    assert files() == before
    assert not Path("results").exists()


@pytest.mark.parametrize("typed", ["results", "results/quik", "results/quick/runs"])
def test_a_report_on_a_near_miss_names_the_output(typed, capsys):
    for output in ("results/quick", "results/table1"):
        Path(output, "runs").mkdir(parents=True)
    assert main(["report", typed]) == 2
    assert 'did you mean "results/quick"?' in capsys.readouterr().err


def test_a_value_cannot_steer_the_terminal(capsys):
    assert main(['algorithms="\x1b[2J"']) == 2
    assert "\\x1b[2J" in capsys.readouterr().err
