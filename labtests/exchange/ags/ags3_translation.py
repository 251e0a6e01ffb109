"""Translates the groups of an AGS 3 file into those of AGS4, so that one reader serves both."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from labtests.mechanics.measurement.numbers import read_number
from labtests.services.importing.incoming import Incoming, Verdict

from .ags3_parsing import parse_3
from .ags3_strength import tidy_strength_tests
from .dictionary import SAMPLE_KEY, SPECIMEN_KEY
from .parsing import AgsRow, ParsedGroup

# Each entry has an AGS 3 group, an AGS4 group that it gives, and the suffixes of its headings.
# A suffix that was renamed is written `OLD:NEW`.
_TABLE = (
    ("PROJ", "PROJ", "ID NAME LOC CLNT"),
    ("PROJ", "TRAN", "AGS DATE"),
    ("ABBR", "ABBR", "HDNG CODE DESC"),
    ("HOLE", "LOCA", "TYPE NATE NATN GL FDEP STAR ENDD REM"),
    ("GEOL", "GEOL", "TOP BASE DESC LEG GEOL FORM"),
    ("WSTK", "WSTG", "DEP:DPTH FLOW:REM"),
    ("WSTK", "WSTD", "DEP:WSTG_DPTH NMIN POST"),
    ("SAMP", "SAMP", "ID BASE DESC COND DATE:DTIM"),
    ("CLSS", "LNMC", "NMC:MC"),
    ("CLSS", "LLPL", "LL PL 425 PREP"),
    ("CLSS", "LDEN", "BDEN DDEN NMC:MC"),
    ("CLSS", "LPDN", "PD:PDEN"),
    ("GRAD", "GRAT", "SIZE PERP TYPE"),
    ("CMPG", "CMPG", "TYPE MOLD 375 200 PDEN MAXD MCOP REM"),
    ("CMPT", "CMPT", "TESN MC DDEN"),
    ("CLSS", "LVAN", "VNPK VNRM"),
    ("CONG", "CONG", "TYPE COND REM DIA:SDIA HIGT MCI MCF BDEN DDEN PDEN SATR SPRS SATH IVR"),
    ("CONS", "CONS", "INCN IVR INCF INCE INMV INCV INSC CVRT CVLG REM"),
    ("TRIG", "TRIG", "TYPE COND REM CU COH PHI"),
    ("TRIG", "TREG", "TYPE COND REM COH PHI"),
    ("TRIX", "TRIT", "TESN SDIA SLEN MC:IMC CELL DEVF BDEN DDEN STRN CU MODE"),
    ("TRIX", "TRET", "TESN SDIA SLEN:LEN MC:IMC CELL DEVF BDEN DDEN STRN PWPI PWPF MODE"),
    ("CBRG", "CBRG", "COND METH REM NMC 200 IMC SWEL"),
    ("CBRT", "CBRT", "TESN TOP BOT:BASE MCT MCBT BDEN DDEN SWEL REM"),
    ("SHBG", "SHBG", "TYPE REM PCOH PHI RCOH RPHI"),
    ("SHBT", "SHBT", "TESN BDEN DDEN NORM DISP PEAK RES PDIS RDIS PDEN IVR MCI MCF REM"),
    ("CNMT", "GCHM", "TYPE:CODE TTYP RESL UNIT METH NAME REM LAB CRED PREP:SPEC_PREP"),
    ("IDEN", "IDEN", "DPTH TESN TYPE IDEN MC REM"),
)
_KEY = {"HOLE_ID": "LOCA_ID"} | {name: name for name in SPECIMEN_KEY[1:] if name != "SAMP_ID"}
# One row of CLSS makes a test of each of these for which it has a figure.
_FIGURES = {
    "LNMC": ("LNMC_MC",),
    "LLPL": ("LLPL_LL", "LLPL_PL"),
    "LDEN": ("LDEN_BDEN", "LDEN_DDEN"),
    "LPDN": ("LPDN_PDEN",),
}
_NON_PLASTIC = re.compile(r"n[./ ]?p\.?|non[- ]?plastic", re.IGNORECASE)
_DATE = re.compile(r"([0-9]{2})/([0-9]{2})/([0-9]{4})")
_DETERMINANDS = {"OMS": "OGM", "IGNIS": "LOI"}
_CODES_IN_WORDS = {
    "CMPG_TYPE": {"VIBRO": r"vib|3\.7", "2.5KG": r"2\.5|3\.[34]", "4.5KG": r"4\.5|3\.[56]"},
    "CMPG_MOLD": {"CBR": r"cbr|2\.305", "1 LITRE": r"lit|standard|proctor|^1(\.0*)? ?l?$"},
}


def _new_headings(old: str, new: str, suffixes: str) -> dict[str, str]:
    """Return the AGS4 heading for each AGS 3 heading in one entry of `_TABLE`."""
    pairs = ((each.partition(":")[0], each.rpartition(":")[2]) for each in suffixes.split())
    return {f"{old}_{a}": b if "_" in b else f"{new}_{b}" for a, b in pairs}


def name_in_version_3(name: str) -> str:
    """Return the AGS 3 name of an AGS4 group or heading, to tell a person where to look."""
    for old, new, suffixes in _TABLE:
        names = {new: old} | {b: a for a, b in (_KEY | _new_headings(old, new, suffixes)).items()}
        if name in names:
            return names[name]
    return name


class Translation:
    """Holds an AGS 3 file's groups twice: as AGS4 in `groups`, and as the file has them in `sent`.

    `known` has the AGS 3 headings that are read, by group.
    """

    def __init__(self, text: str, incoming: Incoming) -> None:
        self.incoming = incoming
        self.known: dict[str, list[str]] = defaultdict(list)
        self.sent = parse_3(text, {old for old, _, _ in _TABLE}, incoming)
        self.groups: dict[str, ParsedGroup] = defaultdict(ParsedGroup)
        for old, new, suffixes in _TABLE:
            names = _KEY | _new_headings(old, new, suffixes)
            self.known[old] += names
            rows = self.sent[old].rows if old in self.sent else []
            self.groups[new].rows = [_with_headings(names, row) for row in rows]
        self._merge_holes()
        self._complete_strata()
        self._join_samples()
        for name in _FIGURES:
            self.groups[name].rows = list(self._classification_tests(name))
        self._tidy_results()
        tidy_strength_tests(self.groups)
        for row in self.groups["ABBR"].rows:
            heading = row["ABBR_HDNG"].lstrip("?")
            row.fields["ABBR_HDNG"] = heading.replace("HOLE", "LOCA").replace("CNMT", "GCHM")

    def _keep(self, name: str, is_kept: Callable[[AgsRow], object]) -> None:
        self.groups[name].rows = [row for row in self.groups[name].rows if is_kept(row)]

    def _merge_holes(self) -> None:
        """Merge the rows of each hole, because HOLE may come twice, with further headings."""
        holes: dict[str, AgsRow] = {}
        for row in self.groups["LOCA"].rows:
            first = holes.setdefault(row["LOCA_ID"], row)
            first.fields, first.units = row.fields | first.fields, row.units | first.units
            _make_dates_iso(first, "LOCA_STAR", "LOCA_ENDD")
        self.groups["LOCA"].rows = list(holes.values())

    def _complete_strata(self) -> None:
        """Give each stratum that has no base the next one's top, or else the depth of its hole."""
        depths: dict[str, list[str]] = defaultdict(list)
        for group, heading in (("GEOL", "GEOL_TOP"), ("LOCA", "LOCA_FDEP")):
            for row in self.groups[group].rows:
                depths[row["LOCA_ID"]].append(row[heading])
        completed = 0
        for row in self.groups["GEOL"].rows:
            top = _number(row["GEOL_TOP"])
            if top is None or row["GEOL_BASE"].strip():
                continue
            if below := [n for n in map(_number, depths[row["LOCA_ID"]]) if n and n > top]:
                row.fields["GEOL_BASE"] = f"{min(below):f}"
                row.units["GEOL_BASE"] = row.units.get("GEOL_TOP", "")
                completed += 1
        if completed:
            message = f"{completed} strata have no base, so each ends where the next begins."
            self.incoming.say(Verdict.FINDING, message)

    def _join_samples(self) -> None:
        """Give each result its sample's SAMP_ID, and its sample's spelling of the depth.

        AGS 3 names a sample by four fields, but AGS4 needs all five to match.
        """
        samples: dict[tuple[object, ...], AgsRow] = {}
        for row in self.groups["SAMP"].rows:
            _make_dates_iso(row, "SAMP_DTIM")
        for name in ["SAMP", *self.groups]:
            for row in self.groups[name].rows:
                top = _number(row["SAMP_TOP"])
                if any(row[heading] for heading in SAMPLE_KEY[1:]):
                    key = (row["LOCA_ID"], top, row["SAMP_REF"], row["SAMP_TYPE"])
                    first = samples.setdefault(key, row)
                    row.fields["SAMP_ID"] = first["SAMP_ID"]
                    if top is not None:
                        row.fields["SAMP_TOP"] = first["SAMP_TOP"]

    def _classification_tests(self, name: str) -> Iterator[AgsRow]:
        """Yield the rows of CLSS that hold a test of the AGS4 group `name`.

        Identical rows are one test. A specimen's further results each get a SPEC_REF of their own,
        because AGS4 demands unique keys.
        """
        seen: dict[tuple[str, ...], list[dict[str, str]]] = defaultdict(list)
        for row in self.groups[name].rows:
            for heading in _FIGURES[name]:
                self._tidy_figure(row, heading)
            earlier = seen[tuple(row[heading] for heading in SPECIMEN_KEY)]
            if not any(row[heading] for heading in _FIGURES[name]) or row.fields in earlier:
                continue
            earlier.append(row.fields)
            if len(earlier) == 1:
                yield row
                continue
            ref = f"{row['SPEC_REF']} ({len(earlier)})".strip()
            message = f"The specimen has such a result already, so this one goes under “{ref}”."
            self.incoming.say(Verdict.FINDING, message, row.line, "SPEC_REF")
            yield replace(row, fields=row.fields | {"SPEC_REF": ref})

    def _tidy_figure(self, row: AgsRow, heading: str) -> None:
        """Rewrite a figure as AGS4 has it, or remove it.

        Text that is not a number is removed. So is a zero, unless it is a natural water content or
        a plastic limit.
        """
        text = row.fields.pop(heading, "").strip()
        number = _number(text.strip("#"))
        if heading.startswith("LLPL") and _NON_PLASTIC.fullmatch(text):
            row.fields["LLPL_PL"] = "NP"
        elif number is None and text:
            message = f"“{text}” is no number, so it is left blank."
            self.incoming.say(Verdict.PASSED_OVER, message, row.line, heading)
        elif number or (number is not None and heading in ("LNMC_MC", "LLPL_PL")):
            row.fields[heading] = f"#{text.strip('#')}" if "#" in text else text

    def _tidy_results(self) -> None:
        """Bring the grading, compaction and chemical rows to AGS4's codes, and drop unused rows."""
        self._keep("GRAT", lambda row: row["GRAT_PERP"].strip())  # the rest is padding
        for row in self.groups["GRAT"].rows:
            row.fields["GRAT_TYPE"] = row["GRAT_TYPE"].strip().upper()
        for row in self.groups["CMPG"].rows:
            for heading in ("CMPG_PDEN", "CMPG_MAXD", "CMPG_MCOP"):
                self._tidy_figure(row, heading)
            row.fields["CMPG_METH"] = "; ".join(filter(None, map(row.fields.get, _CODES_IN_WORDS)))
            for heading, patterns in _CODES_IN_WORDS.items():
                words = row[heading].strip().lower()
                codes = (code for code, pattern in patterns.items() if re.search(pattern, words))
                row.fields[heading] = next(codes, "")
        chemistry = len(self.groups["GCHM"].rows)
        self._keep("GCHM", lambda row: row["GCHM_CODE"].strip().upper() in _DETERMINANDS)
        for row in self.groups["GCHM"].rows:
            row.fields["GCHM_CODE"] = _DETERMINANDS[row["GCHM_CODE"].strip().upper()]
        if others := chemistry - len(self.groups["GCHM"].rows):
            self.incoming.say(Verdict.PASSED_OVER, f"{others} other chemical results, of CNMT.")


def _with_headings(names: dict[str, str], row: AgsRow) -> AgsRow:
    """Return a copy of the row that has only the headings in `names`, each under its new name."""
    fields = {new: row[old] for old, new in names.items() if row[old]}
    units = {new: row.units[old] for old, new in names.items() if old in row.units}
    return AgsRow(row.line, fields, units)


def _number(text: str) -> Decimal | None:
    with suppress(ValueError):
        return read_number(text)
    return None


def _make_dates_iso(row: AgsRow, *headings: str) -> None:
    for heading in headings:
        if match := _DATE.fullmatch(row[heading].strip()):
            row.fields[heading] = "-".join(reversed(match.groups()))
