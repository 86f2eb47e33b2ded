"""The commands that compute."""

from typing import Any

import click

from eliminant.cli.execution import perform
from eliminant.cli.options import (
    POLYNOMIAL_STYLES,
    backend_option,
    digits_option,
    order_option,
    output_options,
    plot_option,
    problem_argument,
    run_options,
    system_options,
    together,
)

_shared = together(problem_argument(), system_options, run_options)


def _perform(name: str, *arguments: Any, **options: Any) -> int:
    from eliminant.api import commands

    return perform(getattr(commands, name), *arguments, **options)


@click.command()
@problem_argument("names", nargs=-1, metavar="[NAME]...")
@click.option("--all", is_flag=True, help="Check the slow claims too; without names, the whole catalogue.")
@click.option("--report", metavar="FILE", help="Write the audit as .md or .html.")
@run_options
@output_options()
def reproduce(names: tuple[str, ...], **options: Any) -> int:
    """Check published claims against fresh computations.

    NAME is a catalogue name or a problem file with claims. The default is spatial.
    """
    return _perform("reproduce", *names, **options)


@click.command()
@click.option(
    "--keep",
    metavar="V[,V...]",
    required=True,
    multiple=True,
    help="The variables to keep. A parameter named here becomes one.",
)
@click.option("--prove", is_flag=True, help="Prove over Q that each eliminant lies in the ideal.")
@_shared
@output_options(*POLYNOMIAL_STYLES)
def eliminate(**options: Any) -> int:
    """Eliminate all but some variables, and factor what is left."""
    return _perform("eliminate", **options)


@click.command()
@order_option
@_shared
@output_options(*POLYNOMIAL_STYLES)
def groebner(**options: Any) -> int:
    """Compute a reduced Gröbner basis, the dimension and the degree."""
    return _perform("groebner", **options)


@click.command()
@click.option("--eliminate", metavar="V", required=True, help="The variable to eliminate.")
@_shared
@output_options(*POLYNOMIAL_STYLES)
def resultant(**options: Any) -> int:
    """Compute and factor the resultant of two equations."""
    return _perform("resultant", **options)


@click.command()
@click.option("--eliminate", metavar="V", help="The variable. [default: the only one]")
@_shared
@output_options(*POLYNOMIAL_STYLES)
def discriminant(**options: Any) -> int:
    """Compute and factor the discriminant of one equation."""
    return _perform("discriminant", **options)


@click.command()
@click.option("--count", is_flag=True, help="Only count the solutions.")
@digits_option
@_shared
@output_options("csv")
def solve(**options: Any) -> int:
    """Find every real solution, as a certified box."""
    return _perform("solve", **options)


@click.command()
@click.option("--keep", metavar="V", help="The variable of the eliminant. [default: the only one]")
@click.option("--factor", type=int, metavar="N", help="Take only the Nth factor.")
@digits_option
@_shared
@output_options("csv")
def roots(**options: Any) -> int:
    """Isolate the real roots of an eliminant.

    PROBLEM may also be an eliminant saved with --json, which is then evaluated at the values of --set.
    """
    return _perform("roots", **options)


def _window(context: click.Context, parameter: click.Parameter, text: str | None) -> list[float] | None:
    try:
        return None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        raise click.BadParameter("give two or four numbers with commas between them") from None


@click.command()
@click.option("--roots-of", metavar="V", help="Count the real roots of the eliminant in V instead of the solutions.")
@plot_option
@click.option("--window", metavar="L,R[,B,T]", callback=_window, help="The part to draw: left, right, bottom, top.")
@_shared
@output_options("csv")
def regions(**options: Any) -> int:
    """Count real solutions in every region of one or two parameters.

    Inequalities alone in more than two symbols are decided instead, as by "decide".
    """
    return _perform("regions", **options)


@click.command()
@_shared
@output_options()
def decide(**options: Any) -> int:
    """Decide whether strict inequalities have a solution.

    The answer is an exactly checked point, "empty", or "undecided" after --timeout seconds (by default 60).
    """
    return _perform("decide", **options)


@click.command()
@problem_argument("problems", nargs=-1, required=True, metavar="PROBLEM...")
@click.option(
    "--job",
    type=click.Choice(["groebner", "eliminate", "solve"]),
    help="[default: eliminate with --keep, else groebner]",
)
@click.option("--keep", metavar="V[,V...]", help="For eliminate. [default: the last variable]")
@order_option
@click.option("--backends", metavar="A,B", help="[default: singular,macaulay2,msolve,sympy]")
@click.option("--strategies", metavar="A,B", help="[default: direct,modular]")
@click.option("--repeats", type=int, default=1, show_default=True, help="Measurements of each; the median is shown.")
@click.option("--fresh", is_flag=True, help="Measure again instead of resuming an earlier comparison.")
@plot_option
@system_options
@run_options
@output_options("csv")
def compare(problems: tuple[str, ...], **options: Any) -> int:
    """Time the same job on every backend and strategy.

    Each runs alone, in a new process with an empty store. --timeout (by default 60) and --memory bind each one.
    """
    return _perform("compare", *problems, **options)


@click.command()
@problem_argument()
@click.option("--keep", metavar="V[,V...]", help="Eliminate all variables but these.")
@click.option("--eliminate", metavar="V", help="Take the resultant in V.")
@order_option
@backend_option
@system_options
def script(**options: Any) -> None:
    """Print a script that runs in an engine without this program.

    Without --keep or --eliminate it computes a Gröbner basis. The default engine is Singular.
    """
    from eliminant.api import commands

    written = commands.script(**options)
    click.echo(written.text, nl=False)
    click.echo("\n".join(written.notes), err=True)


COMMANDS = [reproduce, eliminate, groebner, resultant, discriminant, solve, roots, regions, decide, compare, script]
