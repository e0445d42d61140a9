"""What each subcommand does. Each imports only what it needs, so that mistakes show at once."""

import re
from argparse import Namespace
from pathlib import Path

from antjam.core.errors import InputError
from antjam.orchestration.terminal import Messages, printable, stdout


def run_command(arguments: Namespace, command: str) -> int:
    from antjam.orchestration.config import load_config, load_multirun
    from antjam.orchestration.grid.expand import expand

    given = arguments.overrides, arguments.config_dir
    configs = load_multirun(*given) if arguments.multirun else [load_config(*given)]
    if arguments.cfg:
        import yaml

        documents = [config.as_dict() for config in configs]
        print(yaml.safe_dump_all(documents, sort_keys=False, allow_unicode=True), end="")
        return 0
    grids = expand(*configs)
    if arguments.dry_run:
        from antjam.orchestration.cli.dry_run import show_grids

        show_grids(grids, Messages())
        return 0

    from antjam.orchestration.experiment.run import run_and_print

    return run_and_print(grids, command)


def tune_command(arguments: Namespace, command: str) -> int:
    from antjam.orchestration.config.compose import load_tuning

    config = load_tuning(arguments.overrides, arguments.config_dir)

    from antjam.orchestration.tuning.tune import Tuning, run_tuning

    tuning, messages = Tuning(config), Messages(stdout())
    messages.warn(*tuning.unused())
    if arguments.dry_run:
        print(*map(printable, [*tuning.notes(), *tuning.plan()]), sep="\n")
        return 0
    return 1 if run_tuning(tuning, command, messages) else 0


def report_command(arguments: Namespace, command: str) -> int:
    from antjam.orchestration.experiment.review import review

    review(arguments.output, arguments.overrides, command, Messages(stdout()))
    return 0


def route_command(arguments: Namespace, _: str) -> int:
    from antjam.orchestration.route import plan_route

    plan_route(arguments.file, arguments.overrides, Messages())
    return 0


def status_command(arguments: Namespace, _: str) -> int:
    from antjam.orchestration.cli.status import show_status

    show_status(arguments.output, Messages())
    return 0


def submit_command(arguments: Namespace, _: str) -> int:
    from antjam.orchestration.jobs.submit import submit

    return submit(arguments.overrides)


def list_command(arguments: Namespace, _: str) -> int:
    from antjam.orchestration.cli.listing import show_choices

    show_choices(arguments.what, stdout())
    return 0


def check_command(arguments: Namespace, _: str) -> int:
    from antjam.orchestration.check import check
    from antjam.orchestration.check.data import describe_data
    from antjam.orchestration.config import load_config
    from antjam.orchestration.grid.unused import unused
    from antjam.orchestration.plugins import is_plugin

    if not is_plugin(arguments.file):
        config = load_config(arguments.overrides)
        read = [("cities",), ("vehicles",), ("params.replay",), ("environments",)]
        others = {typed.key: "a check only reads the file" for typed in config.typed}
        Messages().warn(*unused([(config.typed, read)], others))
        print(*map(printable, list(describe_data(arguments.file, config))), sep="\n")
        return 0
    if arguments.overrides:
        raise InputError(
            f'a plug-in is tried with its defaults; leave out "{arguments.overrides[0]}"'
        )
    return check(arguments.file, stdout())


def pack_command(arguments: Namespace, _: str) -> int:
    from antjam.orchestration.archive.pack import pack

    pack(arguments.output, Path(arguments.archive).expanduser(), arguments.overrides, Messages())
    return 0


def verify_command(arguments: Namespace, command: str) -> int:
    from antjam.orchestration.archive.verify import verify

    return 0 if verify(arguments.archive, arguments.overrides, command, Messages()) else 1


def merge_command(arguments: Namespace, _: str) -> int:
    from antjam.orchestration.archive.merge import merge

    words = arguments.overrides
    keys = [word for word in words if re.match(r"[\w.]+=", word) and not Path(word).exists()]
    return 0 if merge([word for word in words if word not in keys], keys, Messages()) else 1
