"""Which of our methods a client means by a test's name."""

import re

_NOT_ON_SOIL = re.compile(
    r"rock|aggregate|condition value|mcv|relationship|compaction|maximum|minimum|in.?situ"
)
_NAMES = (
    (r"(moisture|water) content|\b(n?mc|n?wc)\b|^moisture$", ("water_content",)),
    (r"particle density|specific gravity|pycnometer|pyknometer|\bgs\b", ("particle_density",)),
    (r"(?<!particle )density|unit weight", ("density",)),
    (r"\bpsd\b|particle size|siev|grading", ("sieving",)),
    (r"hydrometer|sedimentation", ("hydrometer",)),
    (r"atterberg|plasticity|\bpi\b|liquid (and|&) plastic", ("liquid_limit", "plastic_limit")),
    (r"liquid limit|\bll\b", ("liquid_limit",)),
    (r"plastic limit|\bpl\b", ("plastic_limit",)),
)


def methods_named(text: str) -> list[str]:
    name = " ".join(text.lower().split())
    if _NOT_ON_SOIL.search(name):
        return []
    return list(
        dict.fromkeys(key for pattern, keys in _NAMES if re.search(pattern, name) for key in keys)
    )
