import pytest

from labtests.models import Borehole, Stratum, Test
from tests.exchange.files import ags_errors, ags_rows, export, exported_samples, import_file

pytestmark = pytest.mark.django_db

KEY = '"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE","*SPEC_REF","*SPEC_DPTH"'
SAMPLE = '"BH1","1.50","1","U","",""'
ARCHIVE = f"""
"**PROJ"
"*PROJ_ID","*PROJ_NAME","*PROJ_AGS"
"P1","Example road","3.1"
"**ABBR"
"*ABBR_HDNG","*ABBR_CODE","*ABBR_DESC"
"HOLE_TYPE","CP","Shell and auger"

"**HOLE"
"*HOLE_ID","*HOLE_TYPE","*HOLE_STAR",
"*HOLE_FDEP","*?HOLE_TIME"
"<UNITS>","","dd/mm/yyyy",
"m","hhmm"
"BH1","CP","03/04/2001","6.00","0900"

"**HOLE"
"*HOLE_ID","*HOLE_GL"
"<UNITS>","m"
"BH1","12.5"

"**GEOL"
"*HOLE_ID","*GEOL_TOP","*GEOL_DESC"
"<UNITS>","m",""
"BH1","0.00","Firm sandy CL"
"<CONT>","","AY"
"BH1","1.20","GRAVEL"

"**SAMP"
"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE","*?SAMP_ID"
"<UNITS>","m","","",""
"BH1","1.500","1","U","X9"
"BH1","1.500","1","U","X9"

"**GRAD"
{KEY},"*GRAD_SIZE","*GRAD_PERP","*GRAD_TYPE"
{SAMPLE},"0.000","",""
{SAMPLE},"2.00","90","ws"
{SAMPLE},"2.00","90","ws"
{SAMPLE},"0.063","60","ws"
{SAMPLE},"20","100","ws"

"**CMPG"
{KEY},"*CMPG_TYPE","*CMPG_MOLD","*CMPG_PDEN","*CMPG_MAXD","*CMPG_MCOP"
{SAMPLE},"4.5 kg Rammer","Standard","#2.65","1.81","15"

"**CNMT"
{KEY},"*CNMT_TYPE","*CNMT_RESL"
{SAMPLE},"OMS","3.4"
{SAMPLE},"PHS","7.9"
"""


def with_classification(*rows):
    headings = '"*CLSS_NMC","*CLSS_LL","*CLSS_PL","*CLSS_BDEN","*CLSS_PD"'
    lines = [row if row.startswith('"<') else f"{SAMPLE},{row}" for row in rows]
    return "\n".join([ARCHIVE, '"**CLSS"', f"{KEY},{headings}", *lines])


def test_an_archive_is_read_and_sent_on_as_ags4():
    content = with_classification(
        '"2","45","20","2.00","2.70"', '"<CONT>"' + ',""' * 5 + ',"5","","","",""'
    )
    said = import_file(content)
    assert "2 strata have no base" in said
    assert "These headings: HOLE_TIME." in said
    assert [(str(each.base), each.description) for each in Stratum.objects.order_by("pk")] == [
        ("1.20 m", "Firm sandy CLAY"),
        ("6.00 m", "GRAVEL"),
    ]
    assert str(Borehole.objects.get().ground_level) == "12.5 m"
    (sample,) = exported_samples()
    assert sample["values"]["e"] == pytest.approx(2.7 / 1.6 - 1)
    found = {name: sample["other_values"][name] for name in ("PI", "fines", "organic_matter")}
    assert (found, sample["client_id"]) == (
        {"PI": 0.25, "fines": 0.6, "organic_matter": 0.034},
        "X9",
    )
    assert "adds nothing" in import_file(content)

    sent, _ = export("ags")
    assert not ags_errors(sent)
    (hole,), (compaction,) = ags_rows(sent, "LOCA"), ags_rows(sent, "CMPG")
    assert [hole[f"LOCA_{h}"] for h in ("TYPE", "STAR", "FDEP")] == ["CP", "2001-04-03", "6.00"]
    assert (compaction["CMPG_TYPE"], compaction["CMPG_MOLD"]) == ("4.5KG", "1 LITRE")
    assert "Shell and auger" in [row["ABBR_DESC"] for row in ags_rows(sent, "ABBR")]


@pytest.mark.parametrize(
    ("rows", "methods", "said"),
    [
        (['"","","","",""'], [], ""),
        (['"","0.00","","",""'], [], ""),
        (['"","0","Non Plastic","",""'], ["liquid_limit"], ""),
        (['"N/R","","","",""'], [], "CLSS_NMC: “N/R” is no number"),
        (['"25","","","",""'] * 2, ["water_content"], ""),
        (['"25","","","",""', '"27","","","",""'], ["water_content"] * 2, "goes under “(2)”"),
        (['"","","","19",""'], ["density"], "19 Mg/m³, which no soil has"),
        (['"2","","","",""', '"<CONT>","5"'], [], "It goes on in line"),
        (['"25"x,"","","",""'], [], "CLSS: It has a quotation mark"),
    ],
)
def test_each_quirk_of_a_classification_row(rows, methods, said):
    printed = import_file(with_classification(*rows))
    assert said in printed
    others = ["sieving", "compaction", "organic_matter"]
    assert [each.method for each in Test.objects.exclude(method__in=others)] == methods
    assert not ags_errors(export("ags")[0])
