#!/usr/bin/env python3
"""Measures the release binary beside its peers, and prints the rows of docs/performance.md.

Usage: python3 tests/benchmarks/run.py [NAME]...
"""

import json
import math
import random
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import peers

ROOT = Path(__file__).resolve().parents[2]
WELCH = "Pr(t_squared >= 4)"
P_VALUE = "Pr(abs(D_S) >= abs(observed(D_S)))"
DEFINITIONS = """
use classics
let total(s)   = sum(y[k, s] * T[k, s] for k in units)
let squares(s) = sum(Y[k]^2 for k in units if T[k, s] == 1)
let mean(s)    = total(s) / count(units, s)
let spread(s)  = (squares(s) / count(units, s) - mean(s)^2) / (count(units, s) - 1)
let grand      = sum(Y[k] for k in units) / n
let between    = sum(count(units, s) * (mean(s) - grand)^2 for s in arms) / (r - 1)
let within     = sum(T[k, s] * (Y[k] - mean(s))^2 for s in arms, k in units) / (n - r)
"""


class Run(NamedTuple):
    result: dict
    seconds: float
    megabytes: float

    @property
    def value(self):
        return Fraction(self.result["value"])

    @property
    def nanoseconds_each(self):
        return 1e9 * self.seconds / int(self.result["assignments"])


def neyman(*arguments, repeats=7):
    """The quickest of several runs of the whole process, and the most memory that any took."""
    # A child's peak memory starts from its parent's, so a small process has to be the parent.
    command = ["/usr/bin/time", "--format=%M", ROOT / "target/release/neyman", *map(str, arguments), "--format=json"]
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        runs.append((time.perf_counter() - start, int(done.stderr.split()[-1]) / 1024))
    return Run(json.loads(done.stdout), min(run[0] for run in runs), max(run[1] for run in runs))


class Benchmarks:
    def __init__(self, folder):
        self.folder = folder
        self.definitions = folder / "definitions.claims"
        self.definitions.write_text(DEFINITIONS)

    def table(self, sizes, arms, highest, sharp):
        """Seeded outcomes from 0 to `highest`: observed ones if `sharp`, else one for each arm."""
        draw = random.Random(len(sizes))
        rows = [[draw.randint(0, highest) for _ in range(1 if sharp else arms)] for _ in range(sum(sizes))]
        places = [(block, unit % arms) for block, size in enumerate(sizes) for unit in range(size)]
        header = "Y" if sharp else ",".join(f"y{arm}" for arm in range(arms))
        lines = [f"{block},{arm},{','.join(map(str, row))}\n" for (block, arm), row in zip(places, rows)]
        path = self.folder / "table.csv"
        path.write_text(f"block,Z,{header}\n{''.join(lines)}")
        return path, rows

    def eval(self, formula, sizes, *flags, arms=2, highest=999, sharp=True, repeats=7):
        path, rows = self.table(sizes, arms, highest, sharp)
        flags += ("--sharp-null",) if sharp else ()
        return neyman("eval", path, formula, "--claims", self.definitions, *flags, repeats=repeats), path, rows

    def variance(self):
        run, _, rows = self.eval("Var(D)", [24], sharp=False)
        compare("`Var(D)`, one block of 24", run, "Python `fractions`", *peers.fractions_variance(rows))

    def blocks(self):
        sizes = lambda count: random.Random(count).choices(range(6, 10), k=count)
        few, many = (neyman("check", self.table(sizes(count), 3, 99, False)[0], repeats=2) for count in (1_000, 10_000))
        row("all of `hss2015`, 10,000 blocks of 6 to 9, 3 arms", many, "1,000 blocks", few.seconds, f"{many.seconds / few.seconds:.1f} times the time")

    def prove(self):
        run = neyman("prove", "hss2015", "hss2015_proofs", repeats=3)
        variance, seconds = peers.sympy_variance(12, 4)
        ours, _, rows = self.eval("Var(mean(arm(1)))", [12], arms=4, sharp=False)
        assert variance([row[0] for row in rows]) == ours.value
        row("`prove hss2015 hss2015_proofs`", run, "SymPy, one variance at one shape", seconds, faster(seconds, run))

    def checks(self):
        figure("`prove hss2015 hss2015_proofs`", neyman("prove", "hss2015", "hss2015_proofs"))
        factorial = neyman("prove", ROOT / "fixtures/examples/factorial.claims", repeats=3)
        assert [claim["verdict"] for claim in factorial.result["claims"]] == ["proved"]
        figure("`prove` the 2² factorial covariance", factorial)
        pairs = ("eval", self.table([2] * 500_000, 2, 999, False)[0], "Var(D_S)", "--claims", "classics")
        figure("`Var(D_S)`, 500,000 pairs", neyman(*pairs, repeats=1))

    def regression(self):
        def table(units):
            draw = random.Random(units)
            rows = [(draw.randint(0, 99), draw.randint(0, 999), draw.randint(0, 999), unit % 2) for unit in range(units)]
            path = self.folder / "covariate.csv"
            path.write_text("x,y0,y1,Z\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))
            return path, rows

        flags = ("--claims", "regression", "--design", "fixed complete")
        path, _ = table(100_000)
        plain, adjusted = (neyman("eval", path, formula, *flags, repeats=3) for formula in ("Var(difference(Y, units))", "Var(adjusted(2, 1/2))"))
        row("`Var` of the fixed-slope estimator, 100,000 units", adjusted, "`Var(D)`", plain.seconds, f"{adjusted.seconds / plain.seconds:.2f} times the time")
        path, rows = table(20)
        run = neyman("eval", path, "Pr(tau_lin >= 101/2)", *flags)
        compare("a tail of Lin's estimator, typed with `solve`, 20 units", run, "NumPy `lstsq`", *peers.numpy_lin(rows, 50.5))
        files = neyman("prove", "regression", "designs", "sampling", "tests", repeats=2)
        paper = neyman("prove", "hss2015", "hss2015_proofs", repeats=3)
        row("`prove regression designs sampling tests`", files, "both paper files", paper.seconds, f"{files.seconds / paper.seconds:.1f} times the time")

    def welch(self):
        run, _, rows = self.eval(WELCH, [24])
        compare("Welch's `Pr(t² >= 4)`, 24 units", run, "SciPy `permutation_test`", *peers.scipy_welch([row[0] for row in rows]))

    def walk(self):
        tied, _, rows = self.eval(WELCH, [30], "--threads=1", repeats=21)
        compare("Welch's t, 30 units, 1 thread", tied, "integer loop", *peers.integer_loop([row[0] for row in rows], self.folder))
        rewritten = self.eval("Pr(4 <= (mean(arm(2)) - mean(arm(1)))^2 / sum(spread(s) for s in arms))", [30], "--threads=1")[0]
        compare("the same from sums of squares", rewritten, "as usually written", tied.value, tied.seconds)
        # With unequal outcomes no states merge, so every assignment is walked.
        one, two = (self.eval(WELCH, [30], f"--threads={threads}", sharp=False)[0] for threads in (1, 2))
        compare("Welch's t, 30 units with unequal outcomes, 2 threads", two, "1 thread", one.value, one.seconds)
        for job, run in [
            ("coverage, 30 units with unequal outcomes", self.eval("Pr((D - tau)^2 <= 1.96^2 * V_neyman)", [30], "--threads=2", sharp=False)[0]),
            ("three-arm F, 21 units", self.eval("Pr(between / within >= 3)", [21], "--threads=2", arms=3)[0]),
        ]:
            print(f"| {job} | {run.seconds:.3g} s | {run.megabytes:.0f} MB | {run.nanoseconds_each:.1f} ns an assignment |", flush=True)

    def convolution(self):
        run, path, _ = self.eval(P_VALUE, [6] * 200, highest=99)
        p_value, seconds = peers.coin_p_value(path)
        assert math.isclose(p_value, run.value, rel_tol=1e-9), (p_value, float(run.value))
        row("two-sided p-value, 200 blocks of 6", run, "R `coin`, in floats", seconds, faster(seconds, run))
        one, two = (self.eval(P_VALUE, [6] * 1000, f"--threads={threads}", highest=99, repeats=3)[0] for threads in (1, 2))
        compare("two-sided p-value, 1,000 blocks of 6, 2 threads", two, "1 thread", one.value, one.seconds)

    def exact_tests(self):
        folder = ROOT / "fixtures/exact_tests"
        p_value, seconds = peers.coin_rank_sum(folder / "likert600.csv")
        for line in (folder / "answers.tsv").read_text().splitlines():
            table, statistic, answer = line.split("\t")
            flags = ("--claims", folder / "as_typed.claims", "--sharp-null", "--design=fixed")
            run = neyman("eval", folder / f"{table}.csv", f"Pr({statistic} >= observed({statistic}))", *flags, repeats=3)
            assert math.isclose(run.value, Fraction(answer), rel_tol=1e-6)
            if statistic == "rank_sum":
                assert math.isclose(p_value, run.value, rel_tol=1e-9), (p_value, float(run.value))
                row("rank sum, 600 ratings", run, "R `coin`, in floats", seconds, faster(seconds, run))
            print(f"| `{table}`: {statistic[:20]} | {run.seconds:.3g} s | {run.megabytes:.0f} MB | coin on the ratings takes {seconds / run.seconds:.0f} times as long |", flush=True)

    def repair(self):
        subprocess.run(["cargo", "bench", "--locked", "--quiet", "--bench", "repair"], cwd=ROOT, check=True)

    def all_sizes(self):
        subprocess.run(["cargo", "bench", "--locked", "--quiet", "--bench", "all_sizes"], cwd=ROOT, check=True)

    def draws(self):
        def ask(command, formula, units, highest):
            draw = random.Random(units)
            rows = [(draw.randint(1, highest), draw.randint(1, 100)) for _ in range(units)]
            path = self.folder / "population.csv"
            path.write_text("variate,size_measure\n" + "".join(f"{value},{size}\n" for value, size in rows))
            return neyman(command, path, formula, "--claims", "sampling"), rows

        runs = [ask("eval", "Var(hansen_hurwitz(200))", units, 999) for units in (200, 2_000, 20_000)]
        for run, rows in runs:
            assert run.value == peers.hansen_hurwitz_variance(rows, 200)
        for (few, fewer), (many, rows) in zip(runs, runs[1:]):
            job = f"Hansen-Hurwitz variance, 200 draws from {len(rows):,} units"
            row(job, many, f"{len(fewer):,} units", few.seconds, f"{many.seconds / few.seconds:.1f} times the time")
        run, rows = ask("dist", "sample_mean(srswr, 12)", 12, 999)
        points, seconds = peers.multiset_bootstrap([value for value, _ in rows])
        assert points == {Fraction(point["value"]): Fraction(point["probability"]) for point in run.result["points"]}
        row("distribution of a bootstrap mean, 12 values", run, "Python, listing multisets", seconds, faster(seconds, run))
        concordant = "sum(1 for k in units, l in units if size_measure[k] < size_measure[l] and variate[perm[k]] < variate[perm[l]])"
        figure("Kendall's test, 12 units", ask("eval", f"Pr({concordant} >= 45)", 12, 999)[0])

    def documents(self):
        subprocess.run(["cargo", "bench", "--locked", "--quiet", "--bench", "documents"], cwd=ROOT, check=True)

    def reach(self):
        for job, formula, sizes, settings in [
            ("`Var(D_S)`, 100,000 blocks of 6", "Var(D_S)", [6] * 100_000, {}),
            ("`Var(V_neyman)`, one block of 10,000", "Var(V_neyman)", [10_000], {}),
            ("p-value, one block of 400, outcomes 0 to 99", P_VALUE, [400], {"highest": 99}),
            ("p-value, 1,000 pairs, outcomes 0 to 99", P_VALUE, [2] * 1000, {"highest": 99}),
            ("Welch, 34 units", WELCH, [34], {}),
            ("Welch, 30 units, outcomes to 10^12", WELCH, [30], {"highest": 10**12}),
            ("Welch, 24 units, outcomes to 10^40", WELCH, [24], {"highest": 10**40}),
        ]:
            figure(job, self.eval(formula, sizes, repeats=1, **settings)[0])


def faster(seconds, run):
    ratio = seconds / run.seconds
    return f"{ratio:,.0f} times faster" if ratio > 100 else f"{ratio:.3g} times faster"


def row(job, run, peer, seconds, ratio):
    print(f"| {job} | {run.seconds:.3g} s, {run.megabytes:.0f} MB | {peer}: {seconds:.3g} s | {ratio} |", flush=True)


def figure(job, run):
    print(f"| {job} | {run.seconds:.3g} s | {run.megabytes:.0f} MB |", flush=True)


def compare(job, run, peer, answer, seconds):
    assert run.value == answer, (job, run.value, answer)
    row(job, run, peer, seconds, faster(seconds, run))


def main():
    known = ["variance", "blocks", "prove", "all_sizes", "checks", "regression", "welch", "walk", "convolution", "exact_tests", "draws", "repair", "documents", "reach"]
    if not set(sys.argv[1:]) <= set(known):
        sys.exit(f"the benchmarks are {', '.join(known)}")
    subprocess.run(["cargo", "build", "--release", "--locked", "--quiet"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or known:
            try:
                getattr(Benchmarks(Path(folder)), name)()
            except peers.Missing as missing:
                print(f"{name} was not measured: {missing}", flush=True)


if __name__ == "__main__":
    main()
