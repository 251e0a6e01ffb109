"""Limits, sievings and compaction tests from their raw readings."""

import pytest
from django.core.management import CommandError

from labtests.models import Reading, Sample, Test
from tests.exchange.files import exported_samples, import_file

pytestmark = pytest.mark.django_db


def filled(web, name, *rows):
    template = web.get("/imports/template.csv", {"for": name}).content.decode("utf-8-sig").strip()
    headings = template.split(",")
    assert all(row.keys() <= {*headings} for row in rows)
    rows = [{"Borehole": "BH1", "Depth (m)": 1} | row for row in rows]
    return "\n".join([template, *(",".join(str(row.get(h, "")) for h in headings) for row in rows)])


def tin(w):
    """100 g of dry soil."""
    return {"Tare (g)": 20, "Wet + tare (g)": 120 + w, "Dry + tare (g)": 120}


def results():
    (sample,) = exported_samples()
    return sample["other_values"] | sample["values"]


def test_limits_by_the_cone_with_a_natural_water_content(web):
    trials = [{"Penetration (mm)": mm, **tin(2 * mm + 5)} for mm in (16, 18, 22, 24)]
    content = filled(web, "limits", *trials, {"Test": "PL", **tin(20)}, {"Test": "w", **tin(30)})
    assert "Passed over" not in import_file(content)
    assert [results()[name] for name in ("LL", "PL", "w")] == [0.45, 0.2, 0.3]
    assert "adds nothing" in import_file(content)


HELD = {"20": 0, "2": 100, "0.425": 150, "0.063": 200, "Pan": 50}


@pytest.mark.parametrize(
    "content",
    [
        "Hole,Depth,Dry mass (g),20 mm,2 mm,425 µm,63um,Pan\nBH1,1,500,0,100,150,200,50",
        (
            "Hole,Depth,Total mass,mass_20mm,mass_2-20mm,mass_0.425mm,mass_0.063mm\n"
            "BH1,1,500,0,100,150,200"
        ),
        (
            "Hole,Depth,Dry mass,Sieve No.,Cumulative mass\n"
            "BH1,1,500,3/4 in,0\n,,,10,100\n,,,40,250\n,,,230,450"
        ),
        (
            "Hole;Depth;Peso seco;Tamiz (mm);Peso retenido\n"
            "BH1;1;500;20;0\n;;;2;100\n;;;0,063;350\n;;;Fondo;50"
        ),
        "Hole,Depth,Sieve (mm),Retained\nBH1,1,20,0\n,,2,100\n,,0.063,350\n,,Pan,50\n,,Total,500",
        "Borehole: BH1,,Depth: 1,Dry mass (g),500\nSieve (mm),Sieve mass,Sieve + soil\n"
        "20,400,400\n2,410,510\n0.063,300,650",
        "template",
    ],
    ids=[
        "across",
        "ranges, no pan",
        "numbers, cumulative",
        "Spanish",
        "summed",
        "a form",
        "template",
    ],
)
def test_a_sieving(web, content):
    if content == "template":
        rows = ({"Dry mass (g)": 500, "Sieve (mm)": d, "Retained (g)": m} for d, m in HELD.items())
        content = filled(web, "sieving", *rows)
    import_file(content)
    assert [results()[name] for name in ("gravel", "sand", "fines")] == pytest.approx(
        [0.2, 0.7, 0.1]
    )
    assert "adds nothing" in import_file(content)


def test_a_sieving_with_a_faulty_row_is_left_out_whole():
    rows = (
        "Hole,Depth,Dry mass,Sieve (mm),Retained\n"
        "BH1,1,500,2,100\n,,,{}\n,,,0.063,50\nBH1,2,500,2,100"
    )
    for fault in ("2,40", "0.425,4O"):
        assert "Line 2" in import_file(rows.format(fault), "--skip-invalid")
        assert [each["top"] for each in exported_samples()] == [2]


def point(number, w, rho_d, **more):
    full = round(4000 + rho_d * (100 + w) * 10, 1)
    return {"Point": number, "Mould + soil (g)": full, **tin(w), **more}


MOULD = {"Mould (g)": 4000, "Mould volume (cm3)": 1000}
# Even about its middle point, which is therefore the peak.
POINTS = [
    point(1, 8, 1.7, **MOULD),
    point(2, 10, 1.8),
    point(3, 12, 1.85),
    point(4, 14, 1.8),
    point(5, 16, 1.7),
]


def test_a_compaction_test_that_comes_in_two_parts(web):
    assert "No effort is named" in import_file(filled(web, "compaction", *POINTS[:2]))
    assert "3 added, 2 there already" in import_file(filled(web, "compaction", *POINTS))
    assert [results()[name] for name in ("rho_d_max", "w_opt")] == pytest.approx([1.85, 0.12])
    assert (Test.objects.count(), Reading.objects.filter(cell="volume").count()) == (1, 1)


def test_a_points_second_tin_and_its_effort(web):
    rows = [POINTS[0] | {"Effort": "4.5 kg"}, tin(9), POINTS[1], {"Point": 2, **tin(10)}]
    import_file(filled(web, "compaction", *rows))
    test = Sample.objects.get().tests.get()
    assert [test.options["procedure"], test.options["tins"], test.determinations.count()] == [
        "bs_heavy",
        "2",
        2,
    ]


def test_one_test_has_one_mould(web):
    with pytest.raises(CommandError, match=r"Line 3, column G .*Line 2 has another"):
        import_file(filled(web, "compaction", POINTS[0], POINTS[1] | {"Mould (g)": 4100}))


def test_water_contents_stored_as_fractions_under_a_title_that_names_the_effort():
    rows = [
        f"A,1,{n},4000,1000,{p['Mould + soil (g)']},0.{2 * n + 6:02}"
        for n, p in enumerate(POINTS, 1)
    ]
    head = "Modified Proctor\nHole,Depth,Point,Mould (g),Volume,Mould + soil,w (%)"
    said = import_file("\n".join([head, *rows]))
    assert (
        "By the title, the effort is BS, 4.5 kg rammer. The water contents are all under 1" in said
    )
    assert [results()[name] for name in ("rho_d_max", "w_opt")] == pytest.approx([1.85, 0.12])
