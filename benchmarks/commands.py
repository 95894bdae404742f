"""Each command at its stated limit, against the library call that it is built on.

A command must keep within 4 GB, and take at most 10 times as long as the call. Each runs in a new
process. The command's time is all of it, from starting Python to the last byte of output, which is
thrown away. The call's time is that of the call alone, with the mechanism loaded.

    python benchmarks/commands.py [WORD ...]

With words, only the jobs that have them all are run. Linux holds every job to 4 GB of address
space. Memory is not measured on Windows.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from large import one_group, row_of_dyads

import mechtutor as mt

MOST_RATIO, MOST_MB = 10, 4000
#: A job that takes less than so many seconds is run three times, and its median is given.
SHORT = 8

MECHANISMS = {
    "four-bar": lambda: mt.load("four-bar"),
    "shears": lambda: mt.load("rolling-cut-shears"),
    "rough-tilter": lambda: mt.load("hook-tilter").replace(
        friction=[{"coefficient": 0.1, "radius": 20}]
    ),
    "2000-links": lambda: row_of_dyads(999),
    "1000-links": lambda: row_of_dyads(499),
    "500-links": lambda: row_of_dyads(249),
    "276-links": lambda: row_of_dyads(137),
    "138-links": lambda: row_of_dyads(68),
    "group-of-60": lambda: one_group(60),
    "group-of-100": lambda: one_group(100),
    "group-of-240": lambda: one_group(240),
    "group-of-1000": lambda: one_group(1000, 0.001),
}
#: Each command line, and its library call. `solve` puts off working out each point's motion and
#: each link's angle until they are asked for, which at many positions is most of the job.
JOBS = {
    "structure 2000-links --json": "decompose(m)",
    "solve 2000-links --steps 12 --json": "solve(m, 12)",
    "solve group-of-100 --steps 12 --json": "solve(m, 12)",
    "solve group-of-1000 --steps 12 --json": "solve(m, 12)",
    "solve four-bar --steps 2000000 --json": "solve(m, 2_000_000).to_dict()",
    "solve four-bar --steps 2000000 --csv": "solve(m, 2_000_000).to_dict()",
    "solve 2000-links --steps 10000 --json": "solve(m, 10_000).to_dict()",
    "solve 2000-links --steps 10000 --csv": "solve(m, 10_000).to_dict()",
    "solve shears --steps 2000000 --json": "solve(m, 2_000_000).to_dict()",
    "solve group-of-60 --steps 20000 --json": "solve(m, 20_000).to_dict()",
    "forces four-bar --steps 1200000 --json": "forces(m, 1_200_000)",
    "forces four-bar --steps 1200000 --csv": "forces(m, 1_200_000)",
    "forces 2000-links --steps 5000 --csv": "forces(m, 5000)",
    "forces group-of-100 --steps 1200 --json": "forces(m, 1200)",
    "forces rough-tilter --steps 670000 --csv": "forces(m, 670_000)",
    "redundancy 1000-links --json": "redundancy(m)",
    "self-align 1000-links --json": "self_align(m)",
    "assemblies 2000-links --limit 2000 --json": "assemblies(m, limit=2000)",
    "assemblies group-of-240 --json": "assemblies(m)",
    "analyse 500-links --out a.html": "analyse(m)",
    "convert 276-links a.gif --steps 360": "report.export(m, 'b.gif', steps=360)",
    "convert 138-links a.dxf --steps 3600": "report.export(m, 'b.dxf', steps=3600)",
    "convert 2000-links a.svg --steps 72": "report.export(m, 'b.svg', steps=72)",
    "convert rough-tilter a.csv --table reduction --steps 2000000": "reduce(m, 2_000_000)",
    "convert four-bar a.csv --steps 2000000": "report.export(m, 'b.csv', steps=2_000_000)",
}
CALL = """
import time, mechtutor as mt
m, function = mt.load({file!r}), mt.{name}
start = time.perf_counter()
kept = mt.{call}
print(time.perf_counter() - start)
"""


def command(words: list[str], folder: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of a command."""
    start, megabytes = time.perf_counter(), float("nan")
    with tempfile.TemporaryFile() as log:
        line = [sys.executable, "-m", "mechtutor", *words]
        child = subprocess.Popen(line, cwd=folder, stdout=subprocess.DEVNULL, stderr=log)
        if hasattr(os, "wait4"):
            _, child.returncode, used = os.wait4(child.pid, 0)
            megabytes = used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        if child.wait():
            log.seek(0)
            sys.exit(f"mechtutor {' '.join(words)}\n{log.read().decode()}")
    return time.perf_counter() - start, megabytes


def library(call: str, file: str, folder: str) -> float:
    """The seconds of a call."""
    code = CALL.format(file=file, name=call.partition("(")[0], call=call)
    return float(subprocess.check_output([sys.executable, "-W", "ignore", "-c", code], cwd=folder))


def main() -> int:
    """Print the table, and return 1 if a job misses either aim."""
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MB * 10**6,) * 2)
    missed = False
    print("| Command | Time, s | Library call, s | Ratio | Peak memory, MB |")
    print("| --- " * 5 + "|", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        for line, call in JOBS.items():
            if not all(word in line for word in sys.argv[1:]):
                continue
            verb, name, *options = line.split()
            mt.save(MECHANISMS[name](), file := str(Path(folder, f"{name}.toml")))
            runs: list[tuple[float, float, float]] = []
            while not runs or (len(runs) < 3 and runs[0][0] < SHORT):
                runs.append((*command([verb, file, *options], folder), library(call, file, folder)))
            ours, megabytes, peer = map(median, zip(*runs, strict=True))
            print(f"| `{line}` | {ours:.1f} | {peer:.2f} | {ours / peer:.1f} | {megabytes:,.0f} |")
            sys.stdout.flush()
            missed |= ours > MOST_RATIO * peer or megabytes > MOST_MB
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
