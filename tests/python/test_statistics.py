"""Every bundled test statistic, against its definition on every assignment in plain Python."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import pytest

import neyman

pytestmark = pytest.mark.filterwarnings("ignore::neyman.TableWarning")

# Each unit is a block, an arm and an outcome.
TABLES = {
    "unequal blocks": "a,1,3 a,0,1 a,0,2 a,0,4 a,0,5 b,1,6 b,1,7 b,1,8 b,1,9 b,0,10",
    "halves": "a,1,.5 a,1,.5 a,1,.5 a,1,.5 a,1,0 a,0,0 a,0,0 a,0,0 a,0,0 a,0,1",
    "unequal arms and ties": "a,1,-2 a,1,7 a,1,7 a,0,1 a,0,-2 a,0,3 a,0,3 a,0,7 a,0,0",
    "blocks and ties": "a,1,1.5 a,0,1.5 a,0,0 b,1,2 b,1,1.5 b,1,4 b,0,0 c,1,9000000 c,0,2 c,0,4",
    "separable": "a,1,1 a,1,1 a,1,1 a,1,0 a,0,0 a,0,0 a,0,0 a,0,1",
    "three arms": "a,0,1 a,0,2.5 a,1,2.5 a,1,7 a,1,4 a,2,0 a,2,4 a,2,1",
    "three arms in blocks": "a,0,1 a,0,3 a,1,2 a,2,3 b,0,9 b,1,6 b,1,6 b,2,7 b,2,8",
    "pairs": "a,0,1 a,1,3 b,0,2 b,1,2 c,0,5 c,1,3 d,0,0 d,1,.5 e,0,1 e,1,7 f,0,4 f,1,6",
    "separable pairs": "a,0,0 a,1,1 b,0,0 b,1,1 c,0,0 c,1,1 d,0,1 d,1,0",
    "triples": "a,0,1 a,1,2 a,2,2 b,0,3 b,1,5 b,2,9 c,0,4 c,1,3 c,2,8",
}


def mean(values):
    return Fraction(sum(values), len(values))


def variance(values):
    return sum((value - mean(values)) ** 2 for value in values) / (len(values) - 1)


def midrank(value, values):
    return mean([place for place, own in enumerate(sorted(values), 1) if own == value])


def in_arm(values, arms, arm):
    return [value for value, own in zip(values, arms, strict=True) if own == arm]


class Experiment:
    def __init__(self, text):
        blocks, arms, outcomes = zip(*(unit.split(",") for unit in text.split()), strict=True)
        self.observed, self.outcomes = tuple(map(int, arms)), list(map(Fraction, outcomes))
        self.table = {"block": blocks, "Z": self.observed, "Y": outcomes}
        self.blocks = [in_arm(range(len(blocks)), blocks, block) for block in sorted(set(blocks))]
        orders = [set(itertools.permutations(self.observed[k] for k in block)) for block in self.blocks]
        self.assignments = [sum(parts, ()) for parts in itertools.product(*orders)]
        self.ranks = [midrank(value, self.outcomes) for value in self.outcomes]
        within = [[self.outcomes[k] for k in block] for block in self.blocks]
        self.block_ranks = [midrank(value, values) for values in within for value in values]
        self.mean_totals = {}

    def p_value(self, statistic):
        """None if the statistic is undefined on some assignment."""
        try:
            values = [getattr(self, statistic)(arms) for arms in self.assignments]
        except ZeroDivisionError:
            return None
        observed = getattr(self, statistic)(self.observed)
        return mean([value >= observed for value in values])

    def surplus(self, values, arms, arm):
        key = (id(values), arm)
        if key not in self.mean_totals:
            self.mean_totals[key] = mean([sum(in_arm(values, own, arm)) for own in self.assignments])
        return sum(in_arm(values, arms, arm)) - self.mean_totals[key]

    def fisher(self, arms):
        return math.prod(map(math.factorial, Counter(zip(arms, self.outcomes, strict=True)).values()))

    def rank_sum(self, arms):
        return sum(in_arm(self.ranks, arms, 1))

    def rank_sum_two_sided(self, arms):
        return abs(self.surplus(self.ranks, arms, 1))

    def kruskal_wallis(self, arms):
        return sum(self.surplus(self.ranks, arms, arm) ** 2 / arms.count(arm) for arm in set(arms))

    def friedman(self, arms):
        return sum(self.surplus(self.block_ranks, arms, arm) ** 2 / arms.count(arm) for arm in set(arms))

    def kolmogorov_smirnov(self, arms):
        control, treated = (in_arm(self.outcomes, arms, arm) for arm in (0, 1))
        gaps = (mean([y <= x for y in treated]) - mean([y <= x for y in control]) for x in self.outcomes)
        return max(map(abs, gaps))

    def welch_t2(self, arms):
        control, treated = (in_arm(self.outcomes, arms, arm) for arm in (0, 1))
        spread = variance(control) / len(control) + variance(treated) / len(treated)
        return (mean(treated) - mean(control)) ** 2 / spread

    def differences(self, arms):
        def arm_mean(block, arm):
            return mean([self.outcomes[k] for k in block if arms[k] == arm])

        return [arm_mean(block, 1) - arm_mean(block, 0) for block in self.blocks]

    def signed_rank(self, arms):
        sizes = [abs(gap) for gap in self.differences(arms) if gap]
        return sum(midrank(gap, sizes) for gap in self.differences(arms) if gap > 0)

    def paired_t2(self, arms):
        gaps = self.differences(arms)
        return mean(gaps) ** 2 / (variance(gaps) / len(gaps))

    def welch_bounded(self, arms):
        varies = any(variance(in_arm(self.outcomes, arms, arm)) for arm in (0, 1))
        return self.welch_t2(arms) if varies else math.inf

    def paired_bounded(self, arms):
        gaps = self.differences(arms)
        if variance(gaps):
            return self.paired_t2(arms)
        return math.inf if mean(gaps) else 0


STATISTICS = [
    "fisher",
    "rank_sum",
    "rank_sum_two_sided",
    "kruskal_wallis",
    "friedman",
    "kolmogorov_smirnov",
    "welch_t2",
    "welch_bounded",
    "signed_rank",
    "paired_t2",
    "paired_bounded",
]


@pytest.mark.parametrize("name", TABLES)
def test_p_values_are_those_of_enumeration(name):
    experiment = Experiment(TABLES[name])

    def found(statistic):
        try:
            question = f"p_value({statistic})"
            return neyman.eval(experiment.table, question, claims="tests", sharp_null=True, design="fixed")
        except neyman.UndefinedError:
            return None

    assert {own: found(own) for own in STATISTICS} == {own: experiment.p_value(own) for own in STATISTICS}
