"""Reads density tests from a spreadsheet that has a row for each specimen."""

from collections.abc import Iterator, Sequence

from labtests.mechanics.measurement.units import Amount
from labtests.mechanics.standards import Standard
from labtests.methods.framework.spreadsheet_columns import (
    BASE_WORD,
    DRY_WORD,
    MASS_WORD,
    MOULD_WORD,
    SOIL_WORD,
    TIN_COLUMNS,
    WET_WORD,
    BadCell,
    Entered,
    Meaning,
    SpreadsheetColumns,
    SpreadsheetRow,
    Taken,
    in_any_order,
    with_container,
)

_OF_WHAT = f"{SOIL_WORD}|{MOULD_WORD}|inner|internal|inside|[0-9]"
MOULD_COLUMNS = {
    "mould": Meaning(
        "Empty mould or ring",
        "|".join(
            in_any_order(MOULD_WORD, word, may=f"{MASS_WORD}|{BASE_WORD}|empty|tare")
            for word in (MASS_WORD, "empty", "tare")
        ),
        "g",
    ),
    "base_plate": Meaning(
        "Base plate or caps, added to the mould",
        in_any_order(BASE_WORD, MASS_WORD),
        "g",
        beside=("mould",),
        adds_to="mould",
    ),
    "mass": Meaning(
        "Specimen mass, with any mould",
        f"{in_any_order('specimen|sample|bulk|total', MASS_WORD)}|{MASS_WORD}|"
        + in_any_order(
            MOULD_WORD,
            f"filled|full|soil|sample|specimen|{WET_WORD}",
            may=f"{MASS_WORD}|{BASE_WORD}|compacted",
        ),
        "g",
        in_template="Specimen mass (g)",
    ),
    "volume": Meaning(
        "Volume", in_any_order("vol|volume", may=_OF_WHAT), "cm³", "ft³", False, "Volume (cm3)"
    ),
}
_COLUMNS = {
    **{name: MOULD_COLUMNS[name] for name in ("mould", "base_plate", "mass")},
    "dry_mould": Meaning(
        "Dry soil + mould or ring", with_container(DRY_WORD, MOULD_WORD), "g", repeats=True
    ),
    "diameter": Meaning(
        "Diameter",
        in_any_order("diameter|diam|dia", may=_OF_WHAT),
        "mm",
        "in",
        True,
        "Diameter (mm)",
    ),
    "radius": Meaning("Radius", in_any_order("radius", may=_OF_WHAT), "mm", "in", True),
    "length": Meaning(
        "Length", in_any_order("length|height", may=_OF_WHAT), "mm", "in", True, "Length (mm)"
    ),
    "volume": MOULD_COLUMNS["volume"],
}


def _specimens(rows: Sequence[SpreadsheetRow], standard: Standard) -> Iterator[Entered]:
    """Yield a specimen for each row, with the procedure that its columns imply."""
    for row in rows:
        water, cells = _masses(row) if "mass" in row.columns else _whole_core(row)
        if "volume" in row:
            procedure, names = "volume", {"vessel": "mould_mass"}
        elif "vessel" in cells:
            procedure, names = "ring", {"vessel": "ring_mass", "mass": "ring_and_soil"}
        else:
            procedure, names = "cylinder", {}
        cells = {names.get(name, name): taken for name, taken in cells.items()}
        size = row.take("volume") or _diameter_from_radius(row) | row.take("diameter", "length")
        yield Entered([row], {"procedure": procedure, "water": water}, cells | size)


def _diameter_from_radius(row: SpreadsheetRow) -> dict[str, Taken]:
    doubled = [Amount(2 * each.number, each.unit) for each in row.amounts.get("radius", [])]
    return {"diameter": Taken(doubled, "radius", row.line)} if doubled else {}


def _masses(row: SpreadsheetRow) -> tuple[str, dict[str, Taken]]:
    """Return the "water" option and the cells of a row that has a column for the specimen's mass.

    A tin in such a row holds either the specimen's trimmings or the whole specimen, dried.
    """
    if "mass" in row and "mould" in row.columns and "mould" not in row:
        raise BadCell("mould", "The mould has no mass. Write 0 if there was none.", row.line)
    specimen, tin = row.take("mass", vessel="mould"), row.tin()
    if "dry_mould" in row:
        return "whole", specimen | row.take(tare="mould", dry="dry_mould")
    if "wet" in tin:
        return "trimmings", specimen | tin
    if tin.keys() & {"tare", "dry"}:
        return "whole", specimen | row.take(tare="mould") | tin
    return "natural", specimen


def _whole_core(row: SpreadsheetRow) -> tuple[str, dict[str, Taken]]:
    """Return the "water" option and the cells of a row whose masses are of the whole specimen."""
    vessel = row.take(vessel="tare") or row.take(vessel="mould")
    if "wet_soil" in row:
        wet = row.take(mass="wet_soil")
    else:
        wet = _in_its_vessel(row, row.take(mass="wet"), vessel)
    if "dry_soil" in row:
        dried = row.take(dry="dry_soil") | {"tare": row.nothing("tare")}
    elif "dry_mould" in row:
        dried = row.take(tare="mould", dry="dry_mould")
    else:
        dried = row.take("dry", tare="mould") | row.take("tare")
    if wet:
        will_be_dried = {"dry", "dry_soil", "dry_mould"}.intersection(row.columns)
        return ("whole", wet | dried | row.take("tin")) if will_be_dried else ("natural", wet)
    if "dry" not in dried:
        return "natural", {}
    last = {"mass": dried["dry"]._replace(values=dried["dry"].values[-1:])}
    if "dry_soil" in row:
        return "dry", last
    return "dry", _in_its_vessel(row, last, {"vessel": dried["tare"]} if "tare" in dried else {})


def _in_its_vessel(
    row: SpreadsheetRow, mass: dict[str, Taken], vessel: dict[str, Taken]
) -> dict[str, Taken]:
    """Return a mass together with its container's, and refuse it if the container's is missing."""
    if mass and not vessel:
        message = "It includes a container, and there is no tare."
        raise BadCell(mass["mass"].meaning, message, row.line)
    return mass and mass | vessel


DENSITY_SPREADSHEET = SpreadsheetColumns(
    TIN_COLUMNS | _COLUMNS,
    signs=frozenset(_COLUMNS),
    checks={
        "rho": Meaning(
            "The sheet's own bulk density",
            in_any_order("density", "bulk|wet", may="soil"),
            "Mg/m³",
            "lb/ft³",
        ),
        "rho_d": Meaning(
            "The sheet's own dry density",
            in_any_order("density", "dry", may="bulk|soil"),
            "Mg/m³",
            "lb/ft³",
        ),
    },
    gather=_specimens,
)
