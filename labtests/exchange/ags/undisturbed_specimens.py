"""Finds the specimens of other tests, such as the oedometer's, that were undisturbed.

Their densities and water contents stand for the ground as it was.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping

from labtests.methods.framework.ags_groups import SpecimenGroup

from .dictionary import SPECIMEN_KEY
from .parsing import AgsRow, ParsedGroup

_REMADE = re.compile(r"re-?(mou?ld|compact|constitut)|\b(compacted|disturbed)", re.IGNORECASE)
_INTACT = re.compile(r"undist|intact", re.IGNORECASE)
_INTACT_SAMPLE = re.compile(r"(U|UT|P|TW|BLK|C|CS|M|MOS) ?[0-9]*", re.IGNORECASE)


def specimens_in(
    group: SpecimenGroup, groups: Mapping[str, ParsedGroup]
) -> Iterator[tuple[AgsRow, AgsRow]]:
    """Yield each specimen's row once, with its parent's row.

    The later stages of a multistage test are the same specimen, so they are skipped.
    """
    parents = {_key(row): row for row in groups[group.parent].rows}
    seen: dict[tuple[str, ...], set[tuple[str, ...]]] = defaultdict(set)
    for row in groups[group.name].rows:
        parent = row if group.parent == group.name else parents.get(_key(row), row)
        figures = tuple(row[heading.name].strip() for heading in group.headings)
        earlier = seen[_key(row)]
        is_staged = parent[f"{group.parent}_TYPE"].strip().upper().endswith("M")
        if any(figures[1:]) and figures not in earlier and not (is_staged and earlier):
            earlier.add(figures)
            yield row, parent


def is_undisturbed(group: SpecimenGroup, parent: AgsRow) -> bool:
    """Return whether the specimen was undisturbed.

    Where its condition is not stated, the sample's type decides.
    """
    condition = parent[f"{group.parent}_COND"].strip()
    if _REMADE.search(" ".join([condition, parent[f"{group.parent}_REM"], parent["SPEC_PREP"]])):
        return False
    if condition:
        return bool(_INTACT.search(condition))
    return bool(_INTACT_SAMPLE.fullmatch(parent["SAMP_TYPE"].strip()))


def _key(row: AgsRow) -> tuple[str, ...]:
    return tuple(row[heading] for heading in SPECIMEN_KEY)
