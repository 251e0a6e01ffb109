"""The readers that we wrote, each with what must hold of any input, and inputs to start from."""

import re
import zlib
from contextlib import suppress
from pathlib import Path

from django.db import transaction

from labtests.exchange.ags.exporting import project_ags
from labtests.exchange.import_choices import Choices
from labtests.exchange.import_files import ImportFile
from labtests.mechanics import read_mass
from labtests.mechanics.measurement.numbers import plain_text, read_number
from labtests.models import Project
from labtests.reports.import_preview import previewed
from labtests.services.guards import Refusal
from labtests.services.importing.plan import FIRST_STAND_IN
from labtests.services.importing.planning import plan_import
from labtests.services.importing.writing import import_into
from labtests.services.laboratory.people import command_user
from tests.exchange.ags.test_ags import SITE
from tests.exchange.ags.test_ags_3 import with_classification
from tests.exchange.ags.test_ags_codes import PIPETTE, SIEVES, triaxial

WORDS = [
    *('"<CONT>"', '"<UNITS>"', '"**', '"DATA"', '"UNIT"', '"GROUP"', "", "#", "NP", "#N/A", "NA"),
    *("0", "0.0", "-1", "1e15", "1e-15", "1,250", "٤", "99999", "100", "0.001", "2025-01-31"),
    *("kg", "lb", "ft", "cm", "µm", "%", "kN/m3", "Pan", "Test", "LL", "PL", "Point", "Effort"),
    *("Ring + dry soil", "Wet soil", "Dry soil", "Volume", "Penetration", "Washed", "Total", "Gs"),
]


def with_another_field(content, random):
    """Whole fields and lines are changed too, since few changes of bytes leave a row readable."""
    lines = content.splitlines(keepends=True) or [b""]
    at = random.randrange(len(lines))
    if random.random() < 0.3:
        lines[at : at + 1] = random.choice([[], [lines[at], random.choice(lines)]])
        return b"".join(lines)
    parts = re.split(rb'([",;\r\n]+)', lines[at])
    parts[random.randrange(0, len(parts), 2)] = random.choice(WORDS).encode()
    return b"".join([*lines[:at], *parts, *lines[at + 1 :]])


def _read(reader, text):
    """None if it is refused, which must be in our own words and not in Python's."""
    try:
        return reader(text)
    except ValueError as error:
        if not re.match("[“A-Z]", str(error)):
            raise
    return None


def number(content):
    """It is refused in words, or else has the digits that were typed."""
    text = content.decode(errors="replace")
    if (value := _read(read_number, text)) is None:
        return
    assert read_number(f"{value:f}") == value
    typed = re.sub(r"\D", "", re.split("[eE*xX×·]", plain_text(text))[0])
    assert int(typed) == int("".join(map(str, value.as_tuple().digits)))


def balance(content):
    """No line that says that it is unstable gives a mass."""
    text = content.decode(errors="replace")
    if (grams := _read(read_mass, text)) is None:
        return
    assert grams.is_finite()
    assert "?" not in text
    assert not plain_text(text).startswith(("S D", "US,", "OL,"))


def file(content):
    """It is refused in words, or can be stored and exported, and then adds nothing again."""
    choices, actor = Choices(borehole="B", date_order="dmy"), command_user()
    with suppress(Refusal), transaction.atomic():
        project = Project(pk=FIRST_STAND_IN, code="P", name="P")
        incoming = ImportFile("file", content, choices).read(project)
        previewed(plan_import(actor, project, incoming).first_results)
        if zlib.crc32(content) % 8:  # the rest is slow
            return
        import_into(actor=actor, project=project, incoming=incoming, skip_invalid=True)
        project_ags(project, unapproved=True)
        again = plan_import(actor, Project.objects.get(), incoming)
        assert not +again.added, again.added
        transaction.set_rollback(True)


SHEETS = [
    *(path.read_bytes() for path in Path("tests/exchange/misread").glob("*.csv")),
    "Hole,Depth,Dry mass (g),20 mm,2 mm,425 µm,Pan\nB1,1,500,0,100,350,50",
    "Hole,Depth,Dry mass,Sieve No.,Cumulative mass\nB1,1,500,4,0\n,,,40,250\n,,,Pan,500",
    "Hole,Depth,Test,Penetration,Tare,Wet + tin,Dry + tin\nB1,1,LL,16,9,30,24\n,,LL,23,9,31,24",
    "Hole,Depth,Point,Mould (g),Volume,Mould + soil,w\n"
    "B1,1,1,4000,1000,5800,8\n,,2,,,6000,10\n,,3,,,5990,13",
]
TARGETS = {
    "number": (number, ["45.67", "1,250.5", "1 250,5", "-1.2e-3", "٤٥٫٦٧", "3 × 10^2"]),
    "balance": (balance, ["S S  45.67 g", "ST,+00045.67  g", "N + 45.6[7] g", "45.67 g ?", "S +"]),
    "ags4": (file, [SITE, SIEVES + PIPETTE, triaxial("UNDISTURBED")]),
    "ags3": (file, [with_classification('"25","45","20","2.00","2.70"')]),
    "sheet": (file, SHEETS),
}
