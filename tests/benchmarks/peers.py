"""The programs that neyman is measured against. Each returns its answer and its seconds.

Their start-up and imports are not timed. A peer that is not installed raises Missing.
"""

import collections
import importlib
import itertools
import math
import shutil
import subprocess
import time
from fractions import Fraction
from pathlib import Path


class Missing(Exception):
    pass


def need(module):
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise Missing(f"pip install {module.split('.')[0]}") from error


def timed(job):
    start = time.perf_counter()
    return job(), time.perf_counter() - start


def hansen_hurwitz_variance(rows: list[tuple[int, int]], draws: int) -> Fraction:
    """The textbook formula, to check an answer by. It is not timed."""
    total, size = (sum(column) for column in zip(*rows))
    return (sum(Fraction(value**2 * size, own) for value, own in rows) - Fraction(total**2)) / draws


def multiset_bootstrap(values: list[int]) -> tuple[dict[Fraction, Fraction], float]:
    """The distribution of a resampled mean, from each multiset and its number of orders, in integers."""
    count = len(values)
    factorials = [math.factorial(number) for number in range(count + 1)]

    def job() -> dict[Fraction, Fraction]:
        ways: collections.Counter[int] = collections.Counter()
        for chosen in itertools.combinations_with_replacement(range(count), count):
            orders = factorials[count]
            for unit in set(chosen):
                orders //= factorials[chosen.count(unit)]
            ways[sum(values[unit] for unit in chosen)] += orders
        return {Fraction(total, count): Fraction(orders, count**count) for total, orders in ways.items()}

    return timed(job)


def fractions_variance(rows):
    """The variance of the difference in means, with half of the units treated."""
    control, treated = ([Fraction(row[arm]) for row in rows] for arm in (0, 1))
    half, everyone = len(rows) // 2, set(range(len(rows)))

    def job():
        count, total, squares = 0, Fraction(0), Fraction(0)
        for chosen in itertools.combinations(range(len(rows)), half):
            others = everyone.difference(chosen)
            difference = sum(treated[k] for k in chosen) / half - sum(control[k] for k in others) / half
            count, total, squares = count + 1, total + difference, squares + difference**2
        return squares / count - (total / count) ** 2

    return timed(job)


def numpy_lin(rows, threshold):
    """The chance that Lin's estimate reaches the threshold, with half of the units treated."""
    numpy = need("numpy")
    x, control, treated, _ = numpy.array(rows, dtype=float).T
    x -= x.mean()

    def job():
        hits = count = 0
        for chosen in itertools.combinations(range(len(rows)), len(rows) // 2):
            z = numpy.zeros(len(rows))
            z[list(chosen)] = 1
            regressors = numpy.column_stack([numpy.ones(len(rows)), z, x, z * x])
            fit = numpy.linalg.lstsq(regressors, numpy.where(z == 1, treated, control), rcond=None)
            hits, count = hits + int(fit[0][1] >= threshold), count + 1
        return Fraction(hits, count)

    return timed(job)


def sympy_variance(units, arms):
    """The variance of one arm's mean as a polynomial, for one block with no remainder.

    It goes through every assignment of all the arms, and returns the variance's terms.
    """
    sympy = need("sympy")
    ring, *outcomes = sympy.ring([f"y{k}" for k in range(units)], sympy.QQ)
    share = units // arms

    def assignments(left):
        if not left:
            yield ()
        for chosen in itertools.combinations(left, share):
            for rest in assignments([k for k in left if k not in chosen]):
                yield (chosen, *rest)

    def job():
        count, total, squares = 0, ring.zero, ring.zero
        for assignment in assignments(list(range(units))):
            mean = sum(outcomes[k] for k in assignment[0]) / share
            count, total, squares = count + 1, total + mean, squares + mean**2
        return squares / count - (total / count) ** 2

    variance, seconds = timed(job)
    return lambda values: Fraction(str(variance(*values))), seconds


def scipy_welch(outcomes):
    numpy, stats = need("numpy"), need("scipy.stats")

    def t_squared(x, y, axis):
        spread = x.var(axis=axis, ddof=1) / x.shape[axis] + y.var(axis=axis, ddof=1) / y.shape[axis]
        return (x.mean(axis=axis) - y.mean(axis=axis)) ** 2 / spread

    def job():
        arms = numpy.array(outcomes[0::2], float), numpy.array(outcomes[1::2], float)
        test = stats.permutation_test(arms, t_squared, vectorized=True, n_resamples=numpy.inf, batch=100_000)
        return Fraction(int((test.null_distribution >= 4).sum()), len(test.null_distribution))

    return timed(job)


def integer_loop(outcomes, folder):
    program = folder / "welch_loop"
    subprocess.run(["rustc", "-C", "opt-level=3", "-o", program, Path(__file__).with_name("welch_loop.rs")], check=True)
    runs = [timed(lambda: subprocess.check_output([program, *map(str, outcomes)], text=True)) for _ in range(3)]
    answer, seconds = min(runs, key=lambda run: run[1])
    return Fraction(answer.strip()), seconds


def coin_p_value(table):
    return coin(table, 'oneway_test(Y ~ factor(Z) | factor(block), d, distribution = exact(algorithm = "shift"))')


def coin_rank_sum(table):
    return coin(table, 'wilcox_test(Y ~ factor(Z), d, distribution = "exact", alternative = "less")')


def coin(table, test):
    script = f"""
        suppressMessages(library(coin)); d <- read.csv(commandArgs(TRUE)[1])
        seconds <- system.time(p <- pvalue({test}))[["elapsed"]]
        cat(sprintf("%.17g %f", p, seconds))
    """
    installed = shutil.which("Rscript") and subprocess.run(["Rscript", "-e", "library(coin)"], capture_output=True).returncode == 0
    if not installed:
        raise Missing("apt-get install r-cran-coin")
    p_value, seconds = subprocess.check_output(["Rscript", "-e", script, table], text=True).split()
    return float(p_value), float(seconds)
