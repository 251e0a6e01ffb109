"""Format 1 knew answers and certificates by their English words, which are kept here."""

import re
import zlib
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

Statement = tuple[str, str, str, str | None]  # key, label, text and value

TITLES = {
    "water_content": ("Water content", "tin"),
    "density": ("Density", "specimen"),
    "particle_density": ("Particle density", "trial"),
    "sieving": ("Sieving", "specimen"),
    "hydrometer": ("Hydrometer", "reading"),
    "liquid_limit": ("Liquid limit", "trial"),
    "plastic_limit": ("Plastic limit", "tin"),
    "liquid_limit_dried": ("Liquid limit, oven-dried", "trial"),
}
# What the history called the changes to a test that are not readings.
EDITS = (
    "Excluded",
    "Included again",
    "Procedure",
    "Deviations from the method",
    "Balance",
    "Oven",
    "Oven temperature",
)
# What a warning is about, by a pattern of its message.
ABOUT = {
    "The water contents differ": "w",
    "The last two dry weighings": "dry",
    "The wet mass is ten times": "wet",
    "The wet mass is over ten": "tare",
    "The readings of the": "size",
    ".* (is not believable|cannot be in suspension)": "result",
}
FACTS = {
    "Project": "project:title",
    "Location": "project:location",
    "Client": "project:client",
    "Contact": "project:contact",
    "Borehole": "sample:borehole",
    "Trial pit": "sample:borehole",
    "Depth": "sample:depth",
    "Reference": "sample:ref",
    "Type": "sample:type",
    "Client's ID": "sample:client_id",
    "Description": "sample:description",
    "Marked as": "sample:organic",
    "Largest particle": "sample:largest_particle",
    "Condition": "sample:condition",
    "Sampled": "sample:sampled_on",
    "Received": "sample:received_on",
}
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
CLASSES = {"Soil group": "group", "USCS": "uscs", "AASHTO": "aashto", "USDA": "usda"}
# The cells whose name is not their label in lower case, with _ between its words.
CELLS = {
    "Tin number": "tin",
    "Tare (0 if none)": "tare",
    "Wet + tare": "wet",
    "Dry + tare": "dry",
    "Specimen mass": "mass",
    "Soil, with mould": "mass",
    "Ring number": "ring",
    "Ring + soil": "ring_and_soil",
    "Mould, if any": "mould_mass",
    "With voids filled": "filled",
    "Coated in wax": "coated",
    "Water temperature": "temperature",
    "Under water": "submerged",
    "Receiver, empty": "receiver",
    "Receiver + water": "receiver_full",
    "Pycnometer number": "pycnometer",
    "With dry soil": "with_soil",
    "With moist soil": "with_soil",
    "With water alone": "with_water",
    "Calibrated volume": "volume",
    "All that passed": "finer_part",
    "Subsample, dry": "subsample",
    "Tin number, washed": "washed_tin",
    "Tare, if another": "washed_tare",
    "Washed, dry + tare": "washed",
    "Dry soil": "soil",
    "Moist soil": "soil",
    "Meniscus correction": "meniscus",
    "Share of the sample, if it is not sieved": "share",
    "Elapsed time": "time",
    "Attempts made": "attempts",
}
# The value of an option, by a pattern of the procedure. A pattern's group is the value itself.
CHOICES = {
    "^Cylinder": "cylinder",
    "^Prism": "prism",
    "^Ring or": "ring",
    "^Known volume": "volume",
    "lump, immersed": "immersed",
    "lump, displacing": "displaced",
    "dried whole": "whole",
    "from trimmings": "trimmings",
    "natural w": "natural",
    "each time": "each_time",
    "^Calibrated": "calibrated",
    "Oven-dry specimen|^Dry": "dry",
    "dried afterwards": "dried_after",
    "with a tin for w": "moist",
    "^Washed": "washed",
    "(ISO|ASTM|IS)(?:/BS)? sieves": "",
    "Own sieves": "own",
    "sieves with ([0-9. ]+) mm": "",
    "split below ([0-9.]+) mm": "",
    "on each sieve": "each",
    "cumulative masses": "cumulative",
    "soil under ([0-9.]+) mm": "",
    "fall cone": "cone",
    "multi-point": "casagrande",
    "one-point": "one_point",
    "Not determinable|no thread": "none",
    "Threads rolled": "rolled",
}


def answers_to(message: str, test: Any) -> Iterator[tuple[str, str]]:
    """The test's answers to a warning with that message, each under its topic."""
    title, noun = TITLES[test.method]
    places = {"sample": "", f"{test.pk}.0": f"{title}: "}
    places |= {f"{test.pk}.{number}": f"{title}, {noun} {number}: " for number in range(1, 100)}
    about = next((name for pattern, name in ABOUT.items() if re.match(pattern, message)), "")
    for key, answer in test.answers.items():
        code, _, checksum = key.partition("-")
        for where, place in places.items():
            if checksum == f"{zlib.crc32((place + message).encode()):08x}":
                yield f"{code}-{about}-{where}", answer


def statements(data: Any) -> Iterator[Statement]:
    """From the data that a certificate was printed from."""
    report = data["report"]
    for label, text in data["project"] + report["facts"]:
        yield FACTS[label], label, text, _fact(label, text)
    yield _plain("project:sampling", "Sampling", data["sampling"])
    letterhead = "{name}, {address}".format_map(data["laboratory"]).strip(", ")
    yield _plain("laboratory", "Laboratory", letterhead)
    seen: Counter[str] = Counter()
    for test in report["tests"]:
        title = test["title"]
        seen[title] += 1
        yield from _of_test(test, title if seen[title] == 1 else f"{title} ({seen[title]})")
    yield from _of_sample(report, data["also_uses"])

    assumption = report["assumption"]
    assumed = ["S"] if "saturated" in assumption else []
    assumed += [f"Gs={gs}" for gs in re.findall("Gs = ([0-9.]+)", assumption)]
    yield "assumption", "Assumption", assumption, " ".join(assumed)
    yield _plain("gamma_w", "γw", report["gamma_w"])
    yield "remarks", "Remarks", " ".join(data["remarks"]), None


def _plain(key: str, label: str, text: str) -> Statement:
    return key, label, text, text


def _fact(label: str, text: str) -> str:
    match label:
        case "Borehole" | "Trial pit":
            return f"{label.lower().replace(' ', '_')} {text}"
        case "Client" if text == "Not stated":
            return ""
        case "Depth":
            return text.replace(" to ", " ")
        case "Marked as":
            return text.split()[0].lower()
        case "Sampled" | "Received":
            day, month, year = text.split()
            return f"{year:0>4}-{MONTHS.index(month) + 1:02}-{day:0>2}"
    return text


def _figure(key: str, label: str, figure: Any) -> Iterator[Statement]:
    unit, mark, spread = (
        figure["label"]["unit"],
        "*" if figure["assumed"] else "",
        figure["uncertainty"],
    )
    yield _plain(f"figure:{key}", label, f"{figure['number']}{mark} {unit}".strip())
    if spread:
        yield f"spread:{key}", f"{label}, uncertainty", f"± {spread} {unit}".strip(), spread


def _of_sample(report: Any, also_uses: list[str]) -> Iterator[Statement]:
    titles = [test["title"].lower() for test in report["tests"]] + also_uses
    w_is_natural = any(title.startswith("water content") for title in titles)
    if report["natural_w"]:
        w_is_natural = False
        yield from _figure("w_natural", "Natural water content", report["natural_w"])
    groups = [group for group in report["groups"] if not group["is_sizes"]]
    for figure in (figure for each in groups + report["parts"] for figure in each["figures"]):
        key = "w_natural" if figure["name"] == "w" and w_is_natural else figure["name"]
        yield from _figure(key, figure["label"]["title"], figure)
    for part in report["parts"]:
        for each in part["statements"]:
            name = next(key for start, key in CLASSES.items() if each["name"].startswith(start))
            symbol = "" if ": needs" in each["text"] else each["text"].partition(", ")[0]
            yield f"class:{name}", each["name"], each["text"], symbol
        for line in (line for sheet in part["sheets"] for line in sheet["lines"]):
            title, share = line["label"]["title"], line["values"][0]["text"]
            if share and not (title == "Cobbles" and not Decimal(share)):
                yield _plain(f"figure:{title.lower()}", title, f"{share} %")


def _of_test(test: Any, title: str) -> Iterator[Statement]:
    key, label = f"test:{test['id']}", f"{title} test"
    reference, _, procedure = test["method"].partition("; ")
    found = ((re.search(pattern, procedure), value) for pattern, value in CHOICES.items())
    chosen = [value or match[1] for match, value in found if match]
    lines = [(sheet, line) for sheet in test["sheets"] for line in sheet["lines"]]
    if test["title"] == "Hydrometer":
        is_moist = any(line["label"]["title"] == "Moist soil" for _, line in lines)
        chosen.append("moist" if is_moist else "dry")
    yield (
        f"{key}:method",
        f"{label}: method",
        test["method"],
        "; ".join([reference, *sorted(chosen)]),
    )
    used = re.sub(r"(?:^dried|; dried)? ?at (?=\S+ °C$)|; ", " ", test["equipment"]).strip()
    yield f"{key}:equipment", f"{label}: equipment", test["equipment"], used
    yield _plain(f"{key}:deviations", f"{label}: deviations", test["deviations"])

    for note in (note for sheet in test["sheets"] for note in sheet["notes"]):
        place, _, why = note.partition(" is excluded: ")
        name = f"{title}, {place.lower()}: Excluded because"
        yield _plain(f"{key}:{place.split()[1]}:excluded", name, why)
    for sheet, line in lines:
        name, unit = line["label"]["title"], line["label"]["unit"]
        for column, value in zip(sheet["columns"], line["values"], strict=True):
            place = column.removesuffix(" (excluded)").lower()
            if value["text"] and not line["is_result"] and place != "passing (%)":
                texts = value["text"].split(", ")
                read = ", ".join(
                    each if " " in each else f"{each} {unit}".strip() for each in texts
                )
                yield _plain(
                    f"{key}:{place.split()[1]}:{_cell(name)}", f"{title}, {place}: {name}", read
                )
    for figure in test["results"]:
        yield from _figure(
            f"{key}:{figure['name']}", f"{label}: {figure['label']['title']}", figure
        )


def _cell(label: str) -> str:
    if label.endswith(" mm"):
        return f"on_{int(Decimal(label.split()[0]) * 1000)}"
    return CELLS.get(label, label.lower().replace(" ", "_"))
