#!/usr/bin/env python3
"""The installed Python package beside the release binary. It needs pandas."""

import random
import subprocess
import tempfile
import time
from pathlib import Path

import pandas

import neyman

ROOT = Path(__file__).resolve().parents[2]


def best(job, repeats):
    def timed():
        start = time.perf_counter()
        job()
        return time.perf_counter() - start

    return min(timed() for _ in range(repeats))


def compare(job, frame, path, expression, repeats):
    command = [ROOT / "target/release/neyman", "eval", path, expression, "--claims=classics"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert printed.split()[0] == str(neyman.eval(frame, expression, claims="classics"))
    ours = best(lambda: neyman.eval(frame, expression, claims="classics"), repeats)
    theirs = best(lambda: subprocess.run(command, capture_output=True, check=True), repeats)
    print(f"| {job} | {ours:.3g} s | the command: {theirs:.3g} s | {ours / theirs:.2f} times the time |")


def main():
    small = ROOT / "fixtures/tables/five_units.csv"
    compare("`Var(D_S)` on 5 units, from pandas", pandas.read_csv(small), small, "Var(D_S)", 50)
    draw = random.Random(1)
    rows = [(f"b{unit // 6}", draw.randint(0, 999), draw.randint(0, 9999) / 100) for unit in range(600_000)]
    frame = pandas.DataFrame(rows, columns=["block", "y0", "y1"])
    with tempfile.TemporaryDirectory() as folder:
        frame.to_csv(Path(folder) / "large.csv", index=False)
        compare("reading 600,000 rows, from pandas", frame, Path(folder) / "large.csv", "n", 5)


if __name__ == "__main__":
    main()
