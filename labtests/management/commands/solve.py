import json
from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from labtests.mechanics.phases.knowns import Unsolvable
from labtests.mechanics.phases.solver import Solution, solve
from labtests.mechanics.quantities import QUANTITIES


class Command(BaseCommand):
    help = "Calculate every phase quantity that follows from the values given."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "knowns",
            nargs="+",
            metavar="NAME=VALUE",
            help="a known value, such as M=168g or w=12.5%%; "
            "a number with no unit is in kg, m, m3, kN, Mg/m3 or kN/m3",
        )
        parser.add_argument(
            "--gamma-w",
            default="9.81",
            metavar="V",
            help="the unit weight of water (default: 9.81 kN/m3)",
        )
        parser.add_argument(
            "--json", action="store_true", help="print JSON, unrounded and in base units"
        )

    def handle(self, *args: Any, knowns: list[str], gamma_w: str, **options: Any) -> None:
        try:
            solution = solve(_by_name(knowns), gamma_w)
        except Unsolvable as refusal:
            raise CommandError(str(refusal)) from refusal
        self.stdout.write(_as_json(solution) if options["json"] else _as_table(solution))


def _by_name(arguments: list[str]) -> dict[str, str]:
    """Return the text of each NAME=VALUE argument, by name."""
    knowns: dict[str, str] = {}
    for argument in arguments:
        name, equals, text = (part.strip() for part in argument.partition("="))
        if not equals and knowns:  # an unquoted unit: M=168 g
            knowns[next(reversed(knowns))] += f" {argument}"
        elif not equals:
            raise CommandError(f"Write each value as NAME=VALUE, such as M=168g, not “{argument}”.")
        elif name in knowns:
            raise CommandError(f"{name} is given twice. Give each quantity once.")
        else:
            knowns[name] = text
    return knowns


def _as_json(solution: Solution) -> str:
    findings = [{"level": f.level, "code": f.code, "message": f.message} for f in solution.findings]
    values = {name: float(value) for name, value in solution.values.items()}
    return json.dumps({"values": values, "findings": findings}, indent=2)


def _as_table(solution: Solution) -> str:
    lines = []
    for name, value in solution.values.items():
        number, _, unit = solution.display.text(name, value).partition(" ")
        lines.append(f"{QUANTITIES[name].title:<29} {name:<9} {number:>12} {unit}".rstrip())
    lines += [f"{finding.level.capitalize()}: {finding}" for finding in solution.findings]
    return "\n".join(lines)
