"""Checks on a soil's phase quantities, wherever they came from."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from labtests.mechanics.findings import Finding, Level, listed
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.numbers import fixed
from labtests.mechanics.quantities import QUANTITIES

Values = Mapping[str, Fraction]

DENSEST = 23  # Mg/m³: osmium
CREDIBLE_GS = (Fraction("1.2"), Fraction("3.2"))
TYPICAL = {
    name: (Fraction(low), Fraction(high))
    for name, low, high in (
        ("Gs", "2.60", "2.80"),
        ("rho", "1.60", "2.25"),
        ("rho_d", "1.30", "2.00"),
        ("gamma", "16", "22"),
        ("gamma_d", "14", "20"),
        ("gamma_sat", "18", "22"),
    )
}
_POROSITY_OF_SAND = "25–45 in sand"


def typical_range(name: str, display: Display) -> str:
    """The usual range for a mineral soil, in the unit of display; empty if there is none."""
    if name not in TYPICAL:
        return _POROSITY_OF_SAND if name == "n" else ""
    unit = display.unit(QUANTITIES[name])
    places = 2 if unit.symbol in ("", "Mg/m³") else 0
    return "–".join(fixed(limit / unit.size, places) for limit in TYPICAL[name])


def impossibility(values: Values, display: Display) -> str | None:
    """Why no soil can have these values, if one of them shows it."""

    def compared(smaller: str, relation: str, larger: str) -> str:
        a, b = QUANTITIES[smaller], QUANTITIES[larger]
        return (
            f"{a.title} {a.symbol} = {display.text(smaller, values[smaller])} is {relation} "
            f"{b.title.lower()} {b.symbol} = {display.text(larger, values[larger])}"
        )

    if all(values[name] > 0 for name in ("M", "Ms", "V", "Vs", "rho_d", "Gs") if name in values):
        for dry, wet in (("Ms", "M"), ("rho_d", "rho")):
            if dry in values and wet in values and values[dry] > values[wet]:
                return f"{compared(dry, 'above', wet)}, which leaves a negative mass of water."
        for part, whole in (("rho_d", "rho_s"), ("Vs", "V")):
            if part in values and whole in values and values[part] >= values[whole]:
                return f"{compared(part, 'not below', whole)}, which leaves no room for voids."
    for name in reversed(QUANTITIES):
        if name in values and (limit := broken_limit(name, values[name])):
            quantity = QUANTITIES[name]
            return (
                f"{quantity.title} {quantity.symbol} comes to {display.text(name, values[name])}, "
                f"and it must be {limit}."
            )
    return None


def broken_limit(name: str, value: Fraction) -> str | None:
    """The limit of its own definition that a value breaks.

    Air may be negative, since S above 100 % is a finding; and peat may float.
    """
    if name in ("n", "A") and value >= 1:
        return "below 100 %"
    if name == "v" and value <= 1:
        return "above 1"
    if name in ("Vw", "Mw", "Ww", "w", "theta", "S"):
        return "zero or more" if value < 0 else None
    if name in ("Va", "A", "rho_sub", "gamma_sub"):
        return None
    return "above zero" if value <= 0 else None


def phase_findings(
    values: Values,
    display: Display,
    *,
    gs_assumed: bool = False,
    saturation_uncertainty: float | None = None,
    saturating_gs: Fraction | None = None,
) -> list[Finding]:
    """`saturating_gs` gives S = 100 % with the other knowns, where they are not just ρ and w."""
    return [
        *_saturation(values, display, gs_assumed, saturation_uncertainty, saturating_gs),
        *_specific_gravity(values),
        *_outside_typical(values, display),
    ]


def _saturation(
    values: Values,
    display: Display,
    gs_assumed: bool,
    uncertainty: float | None,
    gs: Fraction | None,
) -> Iterator[Finding]:
    saturation = values.get("S")
    if saturation is None:
        if values.get("theta", 0) >= 1 or values.get("A", 0) < 0 or values.get("Va", 0) < 0:
            message = "There is more water than the voids can hold, whatever Gs is."
            figures = tuple(values[name] for name in ("theta", "A") if name in values)
            yield Finding(Level.WARNING, "oversaturated", message, figures=figures)
        return
    if saturation <= 1:
        return
    percent = next((p for p in (fixed(saturation * 100, n) for n in (1, 2)) if float(p) > 100), "")
    sentences = [f"S is {percent} %, above 100 %." if percent else "S is a trace above 100 %."]
    advice = ""  # a certificate gives the ± beside S, and only if the laboratory has confirmed it
    if uncertainty:
        verdict = "lies within" if saturation - 1 <= uncertainty else "is more than"
        spread = display.uncertainty(QUANTITIES["S"], saturation, uncertainty)
        advice = f"The excess {verdict} the measurement uncertainty of ± {spread} %."
    if gs and gs > 0:
        sentences.append(f"It would be 100 % at Gs = {fixed(gs, 3)}.")
    elif "rho_d" in values and "theta" in values:
        if values["theta"] < 1:
            gs = values["rho_d"] / (1 - values["theta"])
            sentences.append(f"With this ρ and w, it would be 100 % at Gs = {fixed(gs, 3)}.")
        else:
            sentences.append("No Gs would bring it to 100 %: the water alone fills the volume.")
    limit = Fraction("1.10") if gs_assumed else Fraction("1.05")
    is_beyond_doubt = uncertainty is not None and saturation - 1 > uncertainty
    if is_beyond_doubt and not gs_assumed:
        limit = Fraction("1.02")
    level = Level.WARNING if saturation > limit else Level.NOTE
    yield Finding(
        level,
        "oversaturated",
        " ".join(sentences),
        advice=advice,
        qualifies=True,
        figures=(saturation,),
    )


def _specific_gravity(values: Values) -> Iterator[Finding]:
    gs = values.get("Gs")
    if gs is None:
        return
    low, high = TYPICAL["Gs"]
    if not CREDIBLE_GS[0] <= gs <= CREDIBLE_GS[1]:
        message = f"Gs = {fixed(gs, 3)} is outside 1.2–3.2, where nearly all soils lie."
        yield Finding(Level.WARNING, "gs_not_credible", message, figures=(gs,))
    elif not low <= gs <= high:
        hint = "low for a mineral soil: organic?" if gs < low else "high: heavy minerals?"
        message = f"Gs = {fixed(gs, 3)} is {hint} Most lie in 2.60–2.80, organic soils in 1.3–2.0."
        yield Finding(Level.NOTE, "gs_not_typical", message)


def _outside_typical(values: Values, display: Display) -> Iterator[Finding]:
    outside = [
        f"{QUANTITIES[name].symbol} {display.text(name, values[name])}"
        for name, (low, high) in TYPICAL.items()
        if name != "Gs" and name in values and not low <= values[name] <= high
    ]
    if outside:
        message = f"Outside the typical range of mineral soils: {listed(outside)}."
        yield Finding(Level.NOTE, "not_typical", message)
