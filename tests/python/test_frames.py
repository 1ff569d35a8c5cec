"""What frames and series know beyond their values: labels, orders and indexes."""

import warnings
from fractions import Fraction

import pandas
import polars
import pytest

import neyman

pytestmark = pytest.mark.filterwarnings("ignore::neyman.TableWarning")

SIZES = "[[E(count(c, s)) for s in arms] for c in blocks]"
DOSES = ["high", "high", "low", "low"]
OUTCOMES = [4, 7, 1, 2]


def observed(table, expression, **keywords):
    return neyman.eval(table, expression, claims="tests", sharp_null=True, design="fixed", **keywords)


def test_arm_sizes_are_matched_by_label():
    frame = pandas.DataFrame({"Z": [1, 1, 1, 0], "Y": OUTCOMES})
    for sizes in (
        frame.Z.value_counts(),
        polars.Series("Z", [1, 1, 1, 0]).value_counts(sort=True),
        {1: 3, 0: 1},
        {True: 3.0, False: 1.0},
        pandas.Series([1, 3]),
        frame.Z.value_counts().sort_index().to_numpy(),
    ):
        assert observed(frame, SIZES, arm_sizes=sizes) == [[1, 3]]
    with pytest.raises(neyman.InputError, match="arm_sizes= names `2`"):
        observed(frame, SIZES, arm_sizes={1: 3, 2: 1})


def test_arm_sizes_are_matched_by_block():
    frame = pandas.DataFrame({"block": list("bbbaaa"), "Z": [1, 1, 0, 0, 0, 1], "Y": [4, 7, 1, 2, 9, 3]})
    for sizes in (
        [[1, 2], [2, 1]],
        {"a": [2, 1], "b": [1, 2]},
        {"a": {1: 1, 0: 2}, "b": {1: 2, 0: 1}},
        pandas.crosstab(frame.block, frame.Z),
        frame.groupby("block").Z.value_counts(),
    ):
        assert observed(frame, SIZES, arm_sizes=sizes) == [[1, 2], [2, 1]]
    factors = frame[["block", "Z"]].value_counts()
    assert observed(frame, SIZES, treatment=["block", "Z"], arm_sizes=factors) == [[2, 1, 1, 2]]


@pytest.mark.parametrize(
    ("header", "treatment"), [("Z", None), ("Z", ["Z"]), ("Z", "z"), (0, 0), ("a,b", ["a,b"])]
)
def test_categories_order_the_arms_however_their_column_is_named(header, treatment):
    ordered = pandas.Categorical(DOSES, ["none", "low", "high"], ordered=True)
    enum = polars.Series(DOSES, dtype=polars.Enum(["low", "high"]))
    for table in (
        pandas.DataFrame({header: ordered, "Y": OUTCOMES}),
        pandas.DataFrame({header: ordered, "Y": OUTCOMES}).set_index(header),
        {header: ordered, "Y": OUTCOMES},
        polars.DataFrame({str(header): enum, "Y": OUTCOMES}),
    ):
        assert observed(table, "p_value(D)", treatment=treatment) == Fraction(1, 6)


def test_orders_of_two_factors_of_intervals_and_of_the_callers_own():
    means = "observed([arm_mean(Y, units, s) for s in arms])"
    table = {
        "A": pandas.Categorical(DOSES, ["low", "high"]),
        "C": pandas.Categorical([1e-7, 2.0] * 2, [2.0, 1e-7]),
        "Y": OUTCOMES,
    }
    assert observed(table, means, treatment=["A", "C"]) == [2, 1, 7, 4]
    assert observed(table, means, treatment="A,C", levels={"A": ["high", "low"]}) == [7, 4, 2, 1]
    cut = pandas.DataFrame({"Z": pandas.cut([12, 14, 6, 7], [0, 5, 10, 15]), "Y": OUTCOMES})
    assert observed(cut, "p_value(D)", arm_sizes=cut.Z.value_counts()) == Fraction(1, 6)
    assert observed(cut, "p_value(D)", arms=["(10, 15]", "(5, 10]"]) == 1


def test_a_named_index_is_a_column_but_no_arm():
    frame = pandas.DataFrame({"block": list("aabb"), "plot": [7, 8, 9, 3], "old": OUTCOMES, "new": OUTCOMES})
    assert neyman.eval(frame.set_index(["block", "plot"]), "[b, r]") == [2, 2]
    assert neyman.eval(frame.drop(columns="plot").set_index("block", drop=False), "[b, r]") == [2, 2]
    assert neyman.eval(frame.set_index(["block", "plot"]), "b", block="plot", arms=["old", "new"]) == 4


def test_missing_times_and_margins_are_refused():
    with pytest.raises(neyman.InputError, match="row 2.*missing"):
        neyman.eval({"block": pandas.to_datetime(["2020-01-01", None]), "y0": [1, 2], "y1": [3, 5]}, "n")
    frame = pandas.DataFrame({"name": ["Al", "Bo", "Total"], "y0": [1, 2, 3], "y1": [3, 5, 8]})
    with pytest.raises(neyman.InputError, match="row 3.*summary"):
        neyman.eval(frame.set_index("name"), "n")


def test_noise_is_a_warning_and_rounding_mends_it():
    gains = pandas.Series([5.3, 4.2, 7.7, 3.1, 2.4, 9.2]) - [5.1, 4.1, 7.4, 2.9, 2.3, 9.0]
    table = {"Z": [1, 1, 1, 0, 0, 0], "Y": gains}
    for job in (neyman.eval, neyman.dist):
        with pytest.warns(neyman.TableWarning, match=r"on row \d.*last digits.*round\(x, 8\)"):
            job(table, "n", sharp_null=True)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert observed({**table, "Y": round(gains, 8)}, "p_value(rank_sum)") == Fraction(1, 2)


def test_words_floats_and_one_column():
    words = {"Z": [1, 1, 0, 0], "Y": ["cured", "cured", "ill", "ill"]}
    with pytest.raises(neyman.InputError, match=r"scores= \(as in \{'ill': 0"):
        observed(words, "p_value(fisher)")
    scores = {"ill": 0, "cured": 1}
    assert observed(words, "p_value(fisher)", scores=scores, max_work=1e9, threads=1.0) == Fraction(1, 3)
    assert neyman.eval({"Y": [1, 2, 6]}, "n", sharp_null=True) == 3
    listed = {"1": [0, 1], "2": [1, 0], "probability": [1 / 7, 1 - 1 / 7]}
    rows = neyman.assignments({"y0": [1, 2], "y1": [3, 5]}, design="any", assignments=listed)
    assert [row.probability for row in rows] == [Fraction(1, 7), Fraction(6, 7)]
