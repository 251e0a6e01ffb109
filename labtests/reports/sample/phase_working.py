"""Typesets the working of the phase properties as MathML.

Nothing that a user typed reaches this markup, so it is not escaped.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

from django.utils.safestring import SafeString, mark_safe

from labtests.mechanics.measurement.display import UNIT_SETS
from labtests.mechanics.measurement.numbers import trimmed
from labtests.mechanics.measurement.units import UNITS, Dimension
from labtests.mechanics.phases.relations import TERMS, Formula, Product, Sum
from labtests.mechanics.phases.working import Step, working

_CONSTANTS = {"pi": "<mi>π</mi>", "4": "<mn>4</mn>"}
_EQUALS = "<mo>=</mo>"

Writer = Callable[[str], str]  # from a term's name to its MathML: its symbol or its number


@dataclass(frozen=True)
class ShownStep:
    title: str
    lines: list[SafeString]


@dataclass(frozen=True)
class ShownStepGroup:
    title: str
    taking: SafeString | None  # a size that these steps take as their basis
    steps: list[ShownStep]


@dataclass(frozen=True)
class ShownWorking:
    given: list[SafeString]
    stages: list[ShownStepGroup]


def shown_working(knowns: Mapping[str, Fraction], gamma_w: Fraction, units: str) -> ShownWorking:
    """Return the givens and the steps that lead from them to every other phase quantity."""
    typesetter = _Typesetter(units)
    sizes = {kind: UNITS[symbol].size for kind, symbol in typesetter.units.items()}
    stages = working(knowns, gamma_w, sizes)
    found = {name for stage in stages for step in stage.steps for name in step.found}
    given = {name: value for name, value in knowns.items() if name != "V" or "V" not in found}
    given |= {"rho_w": Fraction(1), "gamma_w": gamma_w}
    return ShownWorking(
        [typesetter.facts({name: value}) for name, value in given.items()],
        [
            ShownStepGroup(
                stage.title,
                typesetter.facts(stage.taking) if stage.taking else None,
                [typesetter.step(step) for step in stage.steps],
            )
            for stage in stages
        ],
    )


def _math(*sides: str) -> SafeString:
    """Return an equation between those sides."""
    return mark_safe(f'<math displaystyle="true">{_EQUALS.join(sides)}</math>')


def _symbol(name: str) -> str:
    term = TERMS[name]
    letter = _CONSTANTS.get(name, f"<mi>{term.letter}</mi>")
    return f"<msub>{letter}<mtext>{term.subscript}</mtext></msub>" if term.subscript else letter


def _product(product: Product, write: Writer) -> str:
    def factors() -> Iterator[str]:
        for name, repeats in groupby(product):
            power, base = len(list(repeats)), write(name)
            if power > 1 and "<mn>" in base:
                base = f"<mrow><mo>(</mo>{base}<mo>)</mo></mrow>"
            yield f"<msup>{base}<mn>{power}</mn></msup>" if power > 1 else base

    return f"<mo>{'·' if write is _symbol else '×'}</mo>".join(factors())


def _sum(products: Sum, write: Writer, minus: Sum = ()) -> str:
    added = "<mo>+</mo>".join(_product(product, write) for product in products)
    return "<mo>−</mo>".join([added, *(_product(product, write) for product in minus)])


def _formula(formula: Formula, write: Writer) -> str:
    top = _sum(formula.plus, write, formula.minus)
    if not formula.over:
        return top
    return f"<mfrac><mrow>{top}</mrow><mrow>{_product(formula.over, write)}</mrow></mfrac>"


class _Typesetter:
    """Writes values and steps as MathML in one system of units."""

    def __init__(self, units: str) -> None:
        # The units are consistent, so that a reader can check the arithmetic without converting.
        self.units = UNIT_SETS[units] | {Dimension.GRAVITY: "lbf/lb" if units == "us" else "N/kg"}
        if units == "si":
            self.units |= {Dimension.DENSITY: "g/cm³", Dimension.LENGTH: "cm"}
        elif units == "us":
            self.units[Dimension.LENGTH] = "ft"

    def facts(self, values: Mapping[str, Fraction]) -> SafeString:
        """Return "symbol = value" for the one value in `values`."""
        ((name, value),) = values.items()
        return _math(_symbol(name), self._amount(name, value, as_percent=True))

    def step(self, step: Step) -> ShownStep:
        """Return a step in symbols and then in numbers: one formula, or simultaneous equations."""

        def number(name: str) -> str:
            if name in _CONSTANTS or name not in step.known:
                return _symbol(name)
            amount = self._amount(name, step.known[name])
            return f"<mrow><mo>(</mo>{amount}<mo>)</mo></mrow>" if step.known[name] < 0 else amount

        if step.formula:
            ((name, value),) = step.found.items()
            sides = (_formula(step.formula, write) for write in (_symbol, number))
            result = self._amount(name, value, as_percent=True)
            return ShownStep(TERMS[name].title, [_math(_symbol(name), *sides, result)])
        lines = [
            mark_safe(
                '<span class="then"></span>'.join(
                    _math(_sum(equation.left, write), _sum(equation.right, write))
                    for write in (_symbol, number)
                )
            )
            for equation in step.equations
        ]
        answers = '<span class="also"></span>'.join(
            self.facts({n: v}) for n, v in step.found.items()
        )
        return ShownStep("Solve together", [*lines, mark_safe(f"<span>So</span> {answers}")])

    def _amount(self, name: str, value: Fraction, *, as_percent: bool = False) -> str:
        kind = TERMS[name].kind
        symbol = "" if kind is Dimension.FRACTION and not as_percent else self.units[kind]
        number = trimmed(value / UNITS[symbol].size).replace("-", "−")
        unit = f'<mtext class="unit">&#160;{symbol}</mtext>' if symbol else ""
        return f"<mrow><mn>{number}</mn>{unit}</mrow>"
