"""Importing beside python-ags4's check, and how time and memory grow with a file."""

import os
import re
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from tests.markdown import print_heading, print_row

CHECK = "import sys; from python_ags4 import AGS4; AGS4.check_file(sys.argv[1])"


def cost(command, installation):
    """Seconds and peak megabytes of a whole process."""
    start = time.perf_counter()
    process = subprocess.Popen(
        command, env=installation.env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def multiplied(content, times):
    """Each DATA row of a group with locations, again under other locations."""
    lines, has_locations = [], False
    for line in re.split(rb"\r?\n(?=\"(?:GROUP|HEADING|UNIT|TYPE|DATA)\")", content):
        has_locations = (
            line.startswith(b'"HEADING","LOCA_ID"')
            if line.startswith(b'"HEADING"')
            else has_locations
        )
        copies = times if has_locations and line.startswith(b'"DATA"') else 1
        lines += [line.replace(b'"DATA","', b'"DATA","%d-' % n, copies > 1) for n in range(copies)]
    return b"\r\n".join(lines)


def run(installation):
    installation.run("migrate", "--verbosity=0")
    projects = iter(range(100))

    def importing(path):
        return cost(
            [*installation.command, "import_file", path, "--project", f"P{next(projects)}"],
            installation,
        )

    files = {}
    for name, holes in (("A sheet of 6,000 rows", 20), ("A sheet of 60,000 rows", 200)):
        files[name] = installation.folder / f"{holes}.csv"
        write = f"open({str(files[name])!r}, 'wb').write(weighings_sheet({holes}))"
        installation.script(f"from tests.benchmarks.seed import *\n{write}")
    if corpus := os.environ.get("SOILWEB_CORPUS"):
        portadown, largest = (
            Path(corpus) / "ags" / f"ags4_{n}.ags" for n in ("portadown_peat", "socotec_no_samp")
        )
        ours = median(importing(portadown)[0] for _ in range(3))
        theirs = median(
            cost([sys.executable, "-c", CHECK, portadown], installation)[0] for _ in range(3)
        )
        print(f"\nPortadown imports in {ours:.1f} s; python-ags4 checks it in {theirs:.1f} s.")
        for title, path in (("Portadown", portadown), ("The largest real AGS4 file", largest)):
            files[title], files[f"{title}, ten times over"] = path, installation.folder / path.name
            files[f"{title}, ten times over"].write_bytes(multiplied(path.read_bytes(), 10))
    else:
        print("\nSOILWEB_CORPUS is not set, so the real AGS4 files are left out.")

    print_heading("File", "Size", "Time", "Peak memory")
    for name, path in files.items():
        seconds, megabytes = importing(path)
        print_row(
            name, f"{path.stat().st_size / 2**20:.1f} MB", f"{seconds:.1f} s", f"{megabytes:.0f} MB"
        )
