"""The `gcb-monitor` command. Each subcommand imports what it needs, so `--help` is instant."""

import io
import json
import signal
import sys
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from . import design
from .arguments import as_path
from .errors import MonitorError
from .locations import checkout_data_above
from .maths import options
from .version import __version__

Command = Callable[..., None]
_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


release_option = click.option(
    "--release", type=int, metavar="Y", help="The release's year, if the file leaves a doubt."
)
data_dir_option = click.option(
    "--data-dir",
    type=Path,
    metavar="DIR",
    help="Your releases, laid over the bundled ones.  [default: the nearest data folder]",
)
horizon_option = click.option(
    "--horizon",
    default=str(options.HORIZON),
    metavar="T",
    help=f"Years of monitoring: 1 to {options.LONGEST_HORIZON}, or inf.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def design_options(command: Command) -> Command:
    shared = [
        click.option("--release", type=int, metavar="Y", help="[default: the newest]"),
        click.option(
            "--alpha",
            "alphas",
            multiple=True,
            type=float,
            default=options.ALPHAS,
            metavar="A",
            help="A level in (0, 0.5]; repeat for several.",
        ),
        horizon_option,
        click.option(
            "--baseline-end",
            default=design.BASELINE_END,
            metavar="Y",
            help="The last year on which the model is fitted.",
        ),
        click.option(
            "--model",
            default=options.MODEL,
            metavar="ar1|bic|P,Q",
            help="The ARMA model of the imbalance.",
        ),
        click.option(
            "--method",
            default=options.METHOD,
            metavar="NAME",
            help=f"One of {', '.join(options.METHOD_NAMES)}.",
        ),
        data_dir_option,
    ]
    for option in reversed(shared):
        command = option(command)
    return command


@click.group(
    context_settings={
        "help_option_names": ["-h", "--help"],
        "max_content_width": 100,
        "show_default": True,
    }
)
@click.version_option(__version__)
def cli() -> None:
    """Watch the Global Carbon Budget's imbalance for under-reported CO2 emissions."""


@cli.command()
@design_options
@json_option
def status(as_json: bool, **choices: Any) -> None:
    """Print the verdict."""
    from .api import monitor

    try:
        result = monitor(**choices)
    except MonitorError as error:
        raise MonitorError(f"{error}{_before_a_gap(**choices)}") from None
    click.echo(result.to_json().rstrip() if as_json else result.summary())
    _name_the_data_folder(result.stored.folder)


def _before_a_gap(release: int | None, data_dir: Path | None, **choices: Any) -> str:
    """How both tests stood before a missing release, if one is missing."""
    from .api import monitor
    from .data.store import StoredReleases, choose_year
    from .display.alarms import standing

    with suppress(MonitorError):
        at_hand = StoredReleases(data_dir)
        chosen = design.parse_design(**choices)
        years = range(chosen.baseline_release + 1, choose_year(at_hand, release))
        if gaps := [year for year in years if year not in at_hand]:
            last = monitor(gaps[0] - 1, data_dir=data_dir, **choices)
            stood = " ".join(standing(last))
            return f". What stands is the verdict of release {last.release}. {stood}"
    return ""


@cli.command()
@design_options
@json_option
def examine(as_json: bool, **choices: Any) -> None:
    """Print the verdict under each individual estimate of a flux."""
    from . import api

    examined = api.examine(api.monitor(**choices))
    click.echo(examined.to_json().rstrip() if as_json else examined.summary())
    _name_the_data_folder(examined.of_record.stored.folder)


@cli.command()
@design_options
@click.option("--out", type=Path, default="build/report", metavar="DIR", help="Where to.")
@click.option("--notebook", type=Path, metavar="FILE", help="Your edited copy of its notebook.")
def report(out: Path, **choices: Any) -> None:
    """Write report.html, with its notebook, JSON, figures and tables."""
    from .report.build import write_report

    # A default must not override the parameters of an edited notebook.
    source = click.get_current_context().get_parameter_source
    stated = {
        name: each for name, each in choices.items() if source(name) != ParameterSource.DEFAULT
    }
    with warnings.catch_warnings(record=True) as unshown:
        warnings.simplefilter("always", UserWarning)  # whatever PYTHONWARNINGS says
        result = write_report(out, **stated)
    _warn(f"Warning: {each.message}" for each in unshown)
    _print_report(result, as_path(out, "--out"))
    _name_the_data_folder(result.stored.folder)


def _print_report(result: Any, out: Path) -> None:
    from .display.cautions import for_readers
    from .display.lead import each_test, lead
    from .phrases import wrapped

    click.echo(f"{lead(result)}.\n{wrapped(each_test(result))}")
    for code, (plain, _) in for_readers(result).items():
        click.echo(wrapped(f"Warning ({code}): {plain}"))
    beside = "report.ipynb, result.json, figures/ and tables/"
    click.echo(f"Wrote {out / 'report.html'}, with {beside} beside it.")


@cli.command()
@click.option("--alpha", type=float, required=True, metavar="A", help="The level, in (0, 0.5].")
@horizon_option
@click.option("--two-sided", is_flag=True, help="Count upward crossings too.")
@json_option
def boundary(alpha: float, horizon: str, two_sided: bool, as_json: bool) -> None:
    """Print the constant c of the boundary c sqrt(t).

    With --horizon inf it is the threshold for the log of Robbins' mixture likelihood ratio.
    """
    from .maths.boundaries import boundary_constant
    from .maths.open_ended import MixtureBoundary

    years = options.parse_horizon(horizon)
    if years is None and two_sided:
        raise MonitorError("the open-ended boundary is one-sided; --two-sided needs a horizon")
    if years is None:
        constant = MixtureBoundary().constant(options.parse_alpha(alpha))
    else:
        constant = boundary_constant(alpha, years, two_sided=two_sided)
    document = {"constant": constant, "alpha": alpha, "horizon": years, "two_sided": two_sided}
    click.echo(json.dumps(document) if as_json else f"{constant:.5f}")


@cli.command()
@click.argument("file", type=Path)
@release_option
def read(file: Path, release: int | None) -> None:
    """Print a file's fluxes as CSV, and store nothing."""
    from .data.reading import read_release
    from .data.store import releases_beside
    from .display.receipt import doubts

    found = read_release(file, release)
    _notes(found.provenance.notes)
    click.echo(found.to_csv(), nl=False)
    _warn(doubts(found, releases_beside(None)))


@cli.command()
@click.argument("file", type=Path)
@release_option
@data_dir_option
@click.option("--replace", is_flag=True, help="Store other figures for a known release.")
@click.option(
    "--version", metavar="X.Y", help="The data's version, if the name lacks it; 0.x is preliminary."
)
@click.option("--confirm", is_flag=True, help="Store it despite a doubt, which you have checked.")
def add(file: Path, data_dir: Path | None, **choices: Any) -> None:
    """Store a release from its workbook or CSV."""
    from .data.store import add_release, data_folder, releases_beside
    from .display import receipt

    folder = data_folder(data_dir)
    is_new_folder = not folder.exists()
    before = receipt.verdict_or_fault(data_dir) if choices["replace"] else None
    added = add_release(file, data_dir=data_dir, **choices)
    _notes(added.release.provenance.notes)
    click.echo(receipt.receipt(added))
    if is_new_folder and folder.exists():
        where = "with --data-dir" if data_dir else f"in and below {Path.cwd()}"
        click.echo(f"Made a new data folder, {folder.resolve()}. Commands find it {where}.")
    if before is not None and added.replaced:
        click.echo(receipt.before_and_after(before, receipt.verdict_or_fault(data_dir)))
    _warn(receipt.doubts_once_stored(added.release.year, releases_beside(data_dir)))


def _name_the_data_folder(folder: Path) -> None:
    if not folder.is_dir():
        _notes(["No data folder here or above holds releases, so only the bundled ones were used."])
        return
    below = checkout_data_above(folder)
    _notes([f"The data folder is {folder.resolve()}" + (f", laid over {below}." if below else ".")])


def _notes(notes: Iterable[str]) -> None:
    for note in notes:
        click.echo(f"Note: {note}", err=True)


def _warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.secho(warning, bold=True, err=True)


def main() -> None:
    """Run the command, with one line and no traceback for anything that the user can mend."""
    for ending in _ENDINGS:
        if signal.getsignal(ending) is not signal.SIG_IGN:  # as under nohup
            signal.signal(ending, _unwind)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console's code page may lack a path's letters
            stream.reconfigure(errors="backslashreplace")
    try:
        cli(prog_name="gcb-monitor", standalone_mode=False)
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        sys.exit(2)
    except click.ClickException as error:
        _fail(error.format_message(), 2)
    except (MonitorError, OSError) as error:
        _fail(str(error), 1)
    except click.Abort:
        _fail("interrupted", 130)


def _unwind(*_: object) -> None:
    """End as on Ctrl-C, which undoes half-done writes. A closed terminal may signal twice."""
    for ending in _ENDINGS:
        signal.signal(ending, lambda *_: None)
    raise KeyboardInterrupt


def _fail(message: str, status: int) -> None:
    click.echo(f"Error: {' '.join(message.splitlines())}", err=True)
    sys.exit(status)
