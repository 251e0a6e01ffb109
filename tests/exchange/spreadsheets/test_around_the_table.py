"""Parts that are weighed apart, and what a sheet says above, among and under its rows.

Every expected value is worked by hand.
"""

import pytest
from django.core.management import CommandError

from tests.exchange.files import exported_samples, import_file
from tests.exchange.spreadsheets.test_misread import answering, assert_samples
from tests.exchange.workbooks import ods, workbook, xls

pytestmark = pytest.mark.django_db

TINS = "Tare (g),Wet + tare (g),Dry + tare (g)"
LIDDED = "Hole,Depth,Tin (g),Wet + tin + lid (g),Dry + tin + lid (g)\nA,1,20,77.31,67.31"
CORE = "Hole,Depth,Mass (g),Diameter (mm),Length (mm)\nA,1,184.4,38,76"
SIEVES = "Hole,Depth,Sieve (mm),Retained (g)\n" + "\n".join(
    f"A,1,{size},{mass}" for size, mass in ((20, 0), (6.3, 200), (2, 50), (0.6, 100), (0.063, 25))
)
WHOLE = "Dry mass (g): 1000\n"
# w is 45, 48, 52 and 55 %: a straight line through 50 % at 20 mm, once 2 mm is taken off.
CONE = [(17, 39.0), (20, 39.6), (24, 40.4), (27, 41.0)]


def cone(headings, start=""):
    rows = (f"A,1,{start}{depth},10,{wet},30" for depth, wet in CONE)
    return "\n".join([f"Hole,Depth,{headings},{TINS}", *rows])


@pytest.mark.parametrize(
    ("content", "values"),
    [
        (f"Lid mass (g): 7.31\n{LIDDED}", {"w": 0.25}),
        (f"Lid mass,0.00731,kg\n{LIDDED}", {"w": 0.25}),
        ("Hole,Depth,Tin + lid (g),Wet + tin + lid,Dry + tin + lid\nA,1,30,80,70", {"w": 0.25}),
        ("Hole,Depth,Tare,Wet + tare + lid,Dry + tare + lid\nA,1,30,80,70", {"w": 0.25}),
        (
            "Sondeo;Profundidad;Tara (g);Tapa (g);Tara + tapa + suelo húmedo;"
            "Tara + tapa + suelo seco\nA;1;20,00;10,00;80,00;70,00",
            {"w": 0.25},
        ),
        (
            "Mould mass (g): 3000\nBase plate (g): 150\n"
            "Hole,Depth,Volume,Mould + base + soil (g)\nA,1,1000,5040",
            {"rho": 1.89},
        ),
        ("Hole,Depth,Mass (g),Core radius (mm),Length (mm)\nA,1,172.4,19,76", {"rho": 2.0}),
        # 4 lb in 1/30 ft³ is 120 lb/ft³.
        ("Hole,Depth,Mold (lb),Mold + soil (lb),Volume (ft3)\nA,1,9,13,1/30", {"rho": 1.922}),
        (cone("Initial dial reading (mm),Final dial reading (mm)", "2,"), {"LL": 0.5}),
        # 800 g passed, and 25 g of the 200 g subsample is fines.
        (
            f"{WHOLE}Riffled mass (g): 200\nSplit below (mm): 6.3\n{SIEVES}",
            {"gravel": 0.4, "sand": 0.5, "fines": 0.1},
        ),
        (
            "Hole,Depth,Dry mass,Sieve (mm),Retained (g),% retained\n"
            "A,1,500,20,0,0\nA,1,500,2,100,20\nA,1,500,0.063,350,70",
            {"fines": 0.1},
        ),
        (f"Rammer mass (kg): 2.5\nJob no: 1234\nHole,Depth,{TINS}\nA,1,20,70,60", {"w": 0.25}),
    ],
)
def test_it_gives_the_right_value(content, values):
    import_file(content)
    assert_samples([values])


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (LIDDED, "name the lid"),
        ("Hole,Depth,Tare,Tin + lid + wet,Tin + dry\nA,1,20,80,60", "name the lid"),
        (f"Hole,Depth,Lid (g),{TINS}\nA,1,10,20,80,70", "name the lid"),
        ("Hole,Depth,Volume,Mould (g),Mould + base + soil\nA,1,1000,3000,5040", "name the base"),
        (f"{LIDDED}\n\nLid (g): 7.31", r"Line 4, Lid \(g\)” could change"),
        (f"Each tin has a 7.31 g lid\n{LIDDED}", "could change a result"),
        (f"Liner mass (g): 12\n{CORE}", "could change a result"),
        (f"Dial zero reading: 2.0 mm\n{cone('Penetration (mm)')}", "could change a result"),
        (f"{WHOLE}Riffle factor: 4\n{SIEVES}", "could change a result"),
        (f"{WHOLE}Riffled mass (g): 200\n{SIEVES}", "A split needs"),
        (f"{WHOLE}Subsample (g): 400\nSubsample (g): 200\n{SIEVES}", "one column only"),
        (f"{WHOLE}{SIEVES}\nNote: the finer part was riffled", "of the whole specimen"),
        (f"Masses are cumulative\n{WHOLE}{SIEVES}", "each sieve's own"),
        (f"{WHOLE}{SIEVES}\nA,2,2,100", "hold for every sample"),
        (f"{WHOLE}{SIEVES.replace('0.063', '63')}", "Is it 63 µm"),
        (f"Hole,Depth,{TINS}\nA,5,20,70,60\n\nNote: depths are in feet", "Which unit is column B"),
        (f"Hole,Depth,{TINS},Slag (g)\nA,1,20,80,70,10", "could change a result"),
        (
            "Sample,D1,D2\nDepth (m),1,2\nTare (g),20,21\nWet + tare,70,81\nDry + tare,60,71",
            "run down the side",
        ),
    ],
)
def test_it_asks_or_says_why_not(content, said):
    with pytest.raises(CommandError, match=said):
        import_file(content)


@pytest.mark.parametrize(
    ("content", "answers", "values"),
    [
        (f"Liner mass (g): 12\n{CORE}", ["Liner mass (g)=mould", "Mass (g)=mass"], {"rho": 2.0}),
        (f"{LIDDED}\n\nLid (g): 7.31", ["Line 4, Lid (g)=lid"], {"w": 0.25}),
        (
            f"Dial zero reading (mm): 2.0\n{cone('Penetration')}",
            ["Dial zero reading (mm)=dial_start", "Penetration=dial_end"],
            {"LL": 0.5},
        ),
    ],
)
def test_an_answer_gives_the_right_value(content, answers, values):
    import_file(content, *answering(*answers))
    assert_samples([values])


def test_every_line_above_the_table_is_accounted_for():
    said = import_file(f"Balance reads high\nLid mass (g): 7.31\n{LIDDED}")
    assert "“Balance reads high”" in said
    assert "“Lid mass (g)”: It is added to column C" in said


@pytest.mark.parametrize("first", ["Borehole BH1\n", "Borehole,BH1\n"])
def test_a_section_names_its_borehole(first):
    import_file(f"{first}Depth,{TINS}\n1,20,70,60\n\nTrial pit TP2\nDepth,{TINS}\n2,20,80,70")
    assert_samples([{"borehole": "BH1", "w": 0.25}, {"borehole": "TP2", "w": 0.2}])


@pytest.mark.parametrize(
    "content",
    [
        f"Depth (m),{TINS}\n1,20,70,60\n\nDepth (ft),{TINS}\n10,20,70,60",
        f"Depth,{TINS}\nm,g,g,g\n1,20,70,60\nDepth,{TINS}\nft,g,g,g\n10,20,70,60",
        f"Depth (m),{TINS}\n1,20,70,60\nThe other site\n2,20,70,60",
        f"Depth (m),{TINS},Remarks\n1,20,70,58,VOID - spilled\n1,20,70,60,Roots discarded",
    ],
)
def test_leaving_out_a_refused_line_leaves_out_what_depends_on_it(content):
    import_file(content, "--borehole", "A", "--skip-invalid")
    assert_samples([{"top": 1, "w": 0.25}])


def test_the_same_headings_and_units_may_come_again():
    table = f"Depth,{TINS}\nm,g,g,g\n"
    import_file(f"{table}1,20,70,60\n{table}2,20,80,70", "--borehole", "A")
    assert len(exported_samples()) == 2


@pytest.mark.parametrize("make", [workbook, xls, ods])
def test_a_struck_row_does_not_count(make):
    rows = [["Hole", "Depth", *TINS.split(",")], ["A", 1, 20, 70, 55], ["A", 1, 20, 70, 60]]
    assert "struck through" in import_file(make(struck_row=2, Tins=rows), "--skip-invalid")
    assert_samples([{"w": 0.25}])
