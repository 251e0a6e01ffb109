"""Moves the strength and consolidation figures of an AGS 3 file to where AGS4 has them."""

from collections import defaultdict
from collections.abc import Mapping

from .dictionary import SPECIMEN_KEY
from .parsing import AgsRow, ParsedGroup

Groups = Mapping[str, ParsedGroup]

# AGS4 has no heading for these figures of an undrained test, so they are kept in its remark.
_OF_THE_WHOLE_TEST = {
    "TRIG_CU": "Undrained strength of the test: {}",
    "TRIG_COH": "Cohesion in total stress: {}",
    "TRIG_PHI": "Friction angle in total stress: {}",
}


def tidy_strength_tests(groups: Groups) -> None:
    """Alter the rows, which have AGS4's headings already."""
    _separate_triaxial_tests(groups)
    _move_undrained_strengths(groups)
    tests = {_key(row): row for row in groups["CBRG"].rows}
    for row in (each for each in groups["CBRT"].rows if _key(each) in tests):
        for suffix in ("IMC", "SWEL"):
            _copy(tests[_key(row)], f"CBRG_{suffix}", row, f"CBRT_{suffix}")
    for row in groups["CONS"].rows:
        _add_to_remark(row, "CONS_REM", "CONS_INCV", "cv by an unstated method: {}")
    for name in ("CONG", "SHBT"):
        for row in (each for each in groups[name].rows if each[f"{name}_PDEN"].endswith("#")):
            row.fields[f"{name}_PDEN"] = "#" + row[f"{name}_PDEN"].strip("#")
    groups["LVAN"].rows = [
        r for r in groups["LVAN"].rows if (r["LVAN_VNPK"] + r["LVAN_VNRM"]).strip(" 0.")
    ]


def _key(row: AgsRow) -> tuple[str, ...]:
    return tuple(row[heading] for heading in SPECIMEN_KEY)


def _separate_triaxial_tests(groups: Groups) -> None:
    """Keep the effective stress tests in TREG and TRET, and the others in TRIG and TRIT.

    Those are the consolidated tests, and any of no stated type that measured pore pressures.
    """
    kinds = {_key(row): row["TRIG_TYPE"].strip().upper() for row in groups["TRIG"].rows}
    effective = {key for key, kind in kinds.items() if kind.startswith("C")}
    measured = (row for row in groups["TRET"].rows if row["TRET_PWPF"].strip(" 0."))
    effective |= {_key(row) for row in measured if not kinds.get(_key(row))}
    for names, is_effective in ((("TREG", "TRET"), True), (("TRIG", "TRIT"), False)):
        for group in (groups[name] for name in names):
            group.rows = [row for row in group.rows if (_key(row) in effective) is is_effective]


def _move_undrained_strengths(groups: Groups) -> None:
    """Give a test's strength to its only stage, and put its other figures in its remark."""
    stages = defaultdict(list)
    for row in groups["TRIT"].rows:
        stages[_key(row)].append(row)
    for test in groups["TRIG"].rows:
        own = stages[_key(test)]
        if test["TRIG_CU"].strip() and not own:
            key = {name: test[name] for name in SPECIMEN_KEY}
            own.append(AgsRow(test.line, key | {"TRIT_TESN": "1"}, {}))
            groups["TRIT"].rows += own
        if len(own) == 1:
            _copy(test, "TRIG_CU", own[0], "TRIT_CU")
        for heading, words in _OF_THE_WHOLE_TEST.items():
            if not (heading == "TRIG_CU" and len(own) == 1 and own[0]["TRIT_CU"] == test[heading]):
                _add_to_remark(test, "TRIG_REM", heading, words)


def _copy(source: AgsRow, old: str, target: AgsRow, new: str) -> None:
    """Copy a figure with its unit, unless the target has one of its own."""
    if source[old].strip() and not target[new].strip():
        target.fields[new], target.units[new] = source[old], source.units.get(old, "")


def _add_to_remark(row: AgsRow, remark: str, heading: str, words: str) -> None:
    if text := row[heading].strip():
        said = words.format(f"{text} {row.units.get(heading, '')}".strip())
        row.fields[remark] = "; ".join(filter(None, [row[remark].strip(), said]))
