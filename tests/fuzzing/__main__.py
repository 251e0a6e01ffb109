"""`make fuzz ARGS="SECONDS [TARGET ...]"`: each reader in turn, guided by coverage.

An input that fails is kept under `.venv/fuzz/`. Make a test of it.
"""

import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

NAMES = ("number", "balance", "ags4", "ags3", "sheet")
KEPT = Path(".venv/fuzz")


def fuzz(name, seconds):
    import atheris
    import django

    with atheris.instrument_imports(include=["labtests"], enable_loader_override=False):
        django.setup()
        from tests.fuzzing import targets
    from django.core.management import call_command

    call_command("migrate", verbosity=0)
    target, seeds = targets.TARGETS[name]
    (corpus := KEPT / name).mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (corpus / f"seed-{number}").write_bytes(seed.encode() if isinstance(seed, str) else seed)
    quoted = ("".join(f"\\x{byte:02x}" for byte in word.encode()) for word in targets.WORDS)
    (words := KEPT / "words").write_text("".join(f'"{each}"\n' for each in quoted if each))
    flags = [f"-max_total_time={seconds}", "-timeout=10", "-max_len=4000", "-verbosity=0"]
    flags += [f"-dict={words}", f"-artifact_prefix={KEPT}/{name}-", "-print_final_stats=1"]

    def mutate(content, longest, seed):
        if seed % 2:
            return atheris.Mutate(content, longest)
        return targets.with_another_field(content, random.Random(seed))[:longest]

    atheris.Setup([sys.argv[0], *flags, str(corpus)], target, custom_mutator=mutate)
    atheris.Fuzz()


def main(seconds="60", *names):
    failed = []
    for name in names or NAMES:
        with tempfile.TemporaryDirectory() as folder:
            print(f"Fuzzing {name} for {seconds} s", flush=True)
            own = {"SOILWEB_DATA": folder, "DJANGO_SETTINGS_MODULE": "soilweb.settings"}
            environment = {k: v for k, v in os.environ.items() if k != "DATABASE_URL"} | own
            command = [sys.executable, "-m", "tests.fuzzing", "--one", name, seconds]
            if subprocess.run(command, env=environment, check=False).returncode:
                failed.append(name)
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)


if sys.argv[1:2] == ["--one"]:
    fuzz(*sys.argv[2:])
else:
    main(*sys.argv[1:])
