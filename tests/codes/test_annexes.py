"""Another country is a data file."""

import shutil
from math import sqrt

import pytest

from detailer.codes import bond, combinations, materials, parameters, punching
from detailer.codes.combinations import Variable
from detailer.codes.parameters import Parameters, allowed_range, annexes, national_values
from detailer.model.errors import InputError

ACTIONS = [Variable("Q", "B", ("Q",)), Variable("S", "snow", ("S",))]


def ultimate(p):
    return [c.name for c in combinations.ordinary(ACTIONS, "CC2", False, p) if c.situation == "normal"]


@pytest.mark.parametrize("annex", ["FI", "EN"])
def test_every_value_has_a_source_and_a_known_name(annex):
    assert annexes()[annex].keys() <= annexes()["FI"].keys()
    for name, entry in national_values(annex).items():
        assert entry.source and isinstance(entry.confirmed, bool)
        low, high = allowed_range(name, annex)
        assert low <= entry.value <= high, name


def test_combinations():
    assert ultimate(Parameters()) == ["1.35 G", "1.15 G + 1.5 Q + 1.05 S", "1.15 G + 1.5 S + 1.05 Q"]
    assert ultimate(Parameters(annex="EN"))[1:] == ["1.35 G + 1.5 Q + 1.05 S", "1.35 G + 1.5 S + 1.05 Q"]
    both = Parameters({"gamma_g": 0.85 * 1.35, "gamma_q_accompanying": 1.5}, "EN")
    assert ultimate(both)[:2] == ["1.35 G + 1.05 Q + 1.05 S", "1.147 G + 1.5 Q + 1.05 S"]


@pytest.mark.parametrize(
    ("annex", "fcd", "mandrels", "spacing"), [("FI", 17, (72, 180), 35), ("EN", 20, (64, 140), 37)]
)
def test_strength_mandrels_and_clear_spacing(annex, fcd, mandrels, spacing):
    p = Parameters(annex=annex)
    assert materials.strengths(30, 500, "normal", p).fcd == pytest.approx(fcd)
    assert (bond.least_mandrel(16, p), bond.least_mandrel(20, p)) == mandrels
    assert bond.clear_spacing(20, 32, p) == spacing


@pytest.mark.parametrize(
    ("annex", "ratio", "expected"),
    [
        ("FI", 0.009, 0.2 * 3.5 / 6 * 2 * 3),
        ("FI", 0.0, 0.0),
        ("EN", 0.009, 0.12 * 2 * 3),
        ("EN", 0.0, 0.035 * sqrt(8 * 30)),
    ],
)
def test_punching(annex, ratio, expected):
    p = Parameters(annex=annex)
    assert punching.concrete_stress(200, ratio, 400, materials.strengths(30, 500, "normal", p), p) == pytest.approx(
        expected
    )


def test_a_borrowed_value_is_unconfirmed_until_overridden():
    p = Parameters({"s1_blast": 100}, "EN")
    assert (p["wind_speed"], p["s1_blast"], p["alpha_cc"]) == (21, 100, 1)
    assert p.unconfirmed() == (("wind_speed", 21),)


def test_a_third_country_needs_only_a_file(tmp_path, monkeypatch):
    shutil.copy(parameters.FOLDER / "finland.toml", tmp_path)
    (tmp_path / "other.toml").write_text(
        'annex = "XX"\nalpha_cc = { value = 0.9, confirmed = true, source = "Its annex" }'
    )
    monkeypatch.setattr(parameters, "FOLDER", tmp_path)
    annexes.cache_clear()
    try:
        assert materials.strengths(30, 500, "normal", Parameters(annex="XX")).fcd == pytest.approx(18)
    finally:
        annexes.cache_clear()
        national_values.cache_clear()


def test_an_unknown_annex():
    with pytest.raises(InputError, match="FI, EN"):
        Parameters(annex="SE")
