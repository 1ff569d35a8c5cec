"""Draws from a population that has no outcomes."""

from fractions import Fraction

import pandas
import pytest

import neyman

SURVEY = """data v[units] data x[units]
draw s[i in naturals] from k in units by x[k] with replacement
let hh = sum(v[s[i]] / x[s[i]] for i in 1..2) * sum(x[k] for k in units) / 2
"""
FRAME = {"town": list("abcd"), "v": [1, 3, 4, 9], "x": [1, 2, 3, 4], "age": [3, None, 5, 6], "z": [0] * 4}


@pytest.mark.parametrize("frame", [FRAME, pandas.DataFrame(FRAME)])
def test_a_frame_needs_only_its_data(frame):
    assert neyman.eval(frame, "Var(hh)", claims=neyman.Text(SURVEY)) == Fraction(131, 12)
    points = neyman.dist(frame, "v[s[1]]", claims=neyman.Text(SURVEY)).points
    assert points == {v: Fraction(x, 10) for v, x in zip(FRAME["v"], FRAME["x"], strict=True)}


def test_a_witness_has_its_draws_and_claims_about_arms_are_skipped():
    claims = neyman.Text(SURVEY + "claim small check v[s[1]] < 9 claim of_arms check r >= 2")
    report = neyman.check(FRAME, claims, population=True)
    assert report["small"].witness.draws == {"s[1]": "4"}
    assert report["of_arms"].verdict == "skipped"


def test_max_natural_sets_where_the_naturals_stop():
    claims = neyman.Text("claim small for m in naturals check mod(m, 7) > 0")
    assert neyman.prove(claims, max_natural=6)["small"].covers.max_natural == 6
    assert neyman.repair(claims, max_natural=7)["small"].verdict == "refuted"
    assert not neyman.check({"v": [1]}, claims, max_natural=7)
    with pytest.raises(neyman.InputError, match="max_natural= must be from 1"):
        neyman.prove(claims, max_natural=0)
