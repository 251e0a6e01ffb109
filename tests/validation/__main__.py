"""`make validation`: work the examples out again, and rewrite the tables of docs/validation.md."""

import io
import os
import re
from contextlib import redirect_stdout

import django
from django.core.management import call_command

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
os.environ.pop("DATABASE_URL", None)  # it must never write into a laboratory's database
django.setup()

from tests.installation import ROOT  # noqa: E402
from tests.laboratory import Lab  # noqa: E402
from tests.validation import tables  # noqa: E402

call_command("migrate", verbosity=0)
lab, page = Lab(), ROOT / "docs" / "validation.md"
text = page.read_text(encoding="utf-8")
for table in (tables.problems, tables.weighings, tables.gradings, tables.peaks):
    if table in (tables.gradings, tables.peaks) and not os.environ.get("SOILWEB_CORPUS"):
        print(f"SOILWEB_CORPUS is not set, so the table of {table.__name__} is left as it is.")
        continue
    with redirect_stdout(io.StringIO()) as printed:
        table(lab)
    marker = f"<!-- {table.__name__} -->\n"
    text = re.sub(rf"{marker}\n?(\|.*\n)*", f"{marker}{printed.getvalue()}", text)
page.write_text(text, encoding="utf-8")
