"""Checks a soil's phase quantities, whether they were typed in or come from a sample's tests."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from labtests.mechanics.findings import Finding, Level, listed
from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.numbers import fixed
from labtests.mechanics.quantities import QUANTITIES, Quantity

Values = Mapping[str, Fraction]

DENSEST = 23  # Mg/m³, just above osmium, the densest metal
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
    """Return the usual range for a mineral soil in the display's unit, or "" if there is none."""
    if name not in TYPICAL:
        return _POROSITY_OF_SAND if name == "n" else ""
    unit = display.unit(QUANTITIES[name])
    places = 2 if unit.symbol in ("", "Mg/m³") else 0
    return "–".join(fixed(limit / unit.size, places) for limit in TYPICAL[name])


def impossibility(values: Values, display: Display) -> str | None:
    """Return a message that says why no soil can have these values, or None if it finds no fault.

    It looks only at single values and simple pairs. The solver finds the subtler clashes.
    """

    def with_value(name: str) -> str:
        quantity = QUANTITIES[name]
        return f"{quantity.title.lower()} ({quantity.symbol} = {display.text(name, values[name])})"

    if all(values[name] > 0 for name in ("M", "Ms", "V", "Vs", "rho_d", "Gs") if name in values):
        for dry, wet in (("Ms", "M"), ("rho_d", "rho")):
            if dry in values and wet in values and values[dry] > values[wet]:
                return (
                    f"The {with_value(dry)} is greater than the {with_value(wet)}, "
                    "so the mass of water would be negative."
                )
        for part, whole in (("rho_d", "rho_s"), ("Vs", "V")):
            if part in values and whole in values and values[part] >= values[whole]:
                return (
                    f"The {with_value(part)} is at least as great as the {with_value(whole)}, "
                    "which leaves no room for voids."
                )
    for name in reversed(QUANTITIES):
        if name in values and (limit := broken_limit(QUANTITIES[name], values[name])):
            return f"{limit} The calculation gives {display.text(name, values[name])}."
    return None


def broken_limit(quantity: Quantity, value: Fraction) -> str | None:
    """Return a sentence that states the limit that the value breaks, or None if it breaks none.

    The limits follow from the quantity's definition. Air may be negative, because S above 100 % is
    reported as a finding. Submerged density may be negative, because peat can float.
    """
    name = quantity.name
    if name in ("n", "A") and value >= 1:
        return f"The {quantity.full_name} must be below 100 %."
    if name == "v" and value <= 1:
        return f"The {quantity.full_name} must be above 1."
    if name in ("Vw", "Mw", "Ww", "w", "theta", "S"):
        return f"The {quantity.full_name} cannot be negative." if value < 0 else None
    if name in ("Va", "A", "rho_sub", "gamma_sub"):
        return None
    return f"The {quantity.full_name} must be above zero." if value <= 0 else None


def phase_findings(
    values: Values,
    display: Display,
    *,
    gs_assumed: bool = False,
    saturation_uncertainty: float | None = None,
    saturating_gs: Fraction | None = None,
) -> list[Finding]:
    """Return the warnings and notes about values that are possible but unusual.

    `saturating_gs` is the Gs that would give S = 100 % with the other knowns. Without it, that Gs
    is worked out from ρ and w.
    """
    return [
        *_check_saturation(values, display, gs_assumed, saturation_uncertainty, saturating_gs),
        *_check_gs(values),
        *_check_typical_ranges(values, display),
    ]


def _check_saturation(
    values: Values,
    display: Display,
    gs_assumed: bool,
    uncertainty: float | None,
    gs: Fraction | None,
) -> Iterator[Finding]:
    """Yield a finding if S is above 100 %. A small excess is a note, and a larger one a warning."""
    saturation = values.get("S")
    if saturation is None:
        if values.get("theta", 0) >= 1 or values.get("A", 0) < 0 or values.get("Va", 0) < 0:
            message = "The soil has more water than its voids can hold, for any value of Gs."
            figures = tuple(values[name] for name in ("theta", "A") if name in values)
            yield Finding(Level.WARNING, "oversaturated", message, figures=figures)
        return
    if saturation <= 1:
        return
    percent = next((p for p in (fixed(saturation * 100, n) for n in (1, 2)) if float(p) > 100), "")
    if percent:
        sentences = [f"The degree of saturation (S) is {percent} %, which is above 100 %."]
    else:
        sentences = ["The degree of saturation (S) is very slightly above 100 %."]
    # The ± goes in the advice, because a certificate may print only a ± that is confirmed.
    advice = ""
    if uncertainty:
        spread = display.uncertainty(QUANTITIES["S"], saturation, uncertainty)
        if saturation - 1 <= uncertainty:
            advice = f"The excess lies within the measurement uncertainty of ± {spread} %."
        else:
            advice = f"The excess is more than the measurement uncertainty of ± {spread} %."
    if gs and gs > 0:
        sentences.append(f"S would be 100 % at Gs = {fixed(gs, 3)}.")
    elif "rho_d" in values and "theta" in values:
        if values["theta"] < 1:
            gs = values["rho_d"] / (1 - values["theta"])
            sentences.append(
                "With the same bulk density and water content, "
                f"S would be 100 % at Gs = {fixed(gs, 3)}."
            )
        else:
            sentences.append(
                "No value of Gs would bring S down to 100 %, "
                "because the water alone fills the whole volume."
            )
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


def _check_gs(values: Values) -> Iterator[Finding]:
    gs = values.get("Gs")
    if gs is None:
        return
    low, high = TYPICAL["Gs"]
    if not CREDIBLE_GS[0] <= gs <= CREDIBLE_GS[1]:
        message = f"Gs is {fixed(gs, 3)}, but nearly all soils have a Gs between 1.2 and 3.2."
        yield Finding(Level.WARNING, "gs_not_credible", message, figures=(gs,))
    elif gs < low:
        message = (
            f"Gs is {fixed(gs, 3)}, which is low, so the soil may be organic. "
            "Gs is usually 2.60–2.80 for mineral soils, and 1.3–2.0 for organic soils."
        )
        yield Finding(Level.NOTE, "gs_not_typical", message)
    elif gs > high:
        message = (
            f"Gs is {fixed(gs, 3)}, which is high, so the soil may contain heavy minerals. "
            "Gs is usually 2.60–2.80 for mineral soils."
        )
        yield Finding(Level.NOTE, "gs_not_typical", message)


def _check_typical_ranges(values: Values, display: Display) -> Iterator[Finding]:
    outside = [
        f"{QUANTITIES[name].symbol} = {display.text(name, values[name])}"
        for name, (low, high) in TYPICAL.items()
        if name != "Gs" and name in values and not low <= values[name] <= high
    ]
    if outside:
        verb = "is" if len(outside) == 1 else "are"
        message = f"{listed(outside)} {verb} outside the typical range for mineral soils."
        yield Finding(Level.NOTE, "not_typical", message)
