import random

import pytest

from detailer.readback.notation import looks_like_bars, notations

BOTH = ("bottom", "top")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("T16 k150", {"diameter": 16, "spacing": (150,), "count": None, "faces": ()}),
        ("T16-k150", {"diameter": 16, "spacing": (150,)}),
        ("T-16 K 150", {"diameter": 16, "spacing": (150,), "letter": "T"}),
        ("4T16-k150", {"count": 4, "diameter": 16, "spacing": (150,)}),
        ("2T20 mp", {"count": 2, "diameter": 20, "spacing": (), "faces": BOTH}),
        ("K6-150#", {"letter": "K", "diameter": 6, "spacing": (150,), "both_ways": True}),
        ("D-T12-k75", {"bending": "D", "diameter": 12, "spacing": (75,), "count": None}),
        ("Ø16 c/c 150", {"letter": "Ø", "diameter": 16, "spacing": (150,)}),
        ("ø16@150 a.p.", {"diameter": 16, "spacing": (150,), "faces": ("bottom",)}),
        ("φ10 k/k 200 yläpinta", {"spacing": (200,), "faces": ("top",)}),
        ("12 kpl t10 K200 L=3000", {"count": 12, "lengths": (3000, 3000)}),
        ("24 T16 k150 L=1200...3400 sp", {"count": 24, "lengths": (1200, 3400), "faces": ("bottom",)}),
        ("2+2 T20 k75 L=2000 EF", {"count": 2, "faces": BOTH}),
        ("T10 #200 mol. pinnoissa", {"spacing": (200,), "both_ways": True, "faces": BOTH}),
        ("haat T8 k300x150", {"role": "link", "spacing": (300, 150)}),
        ("T25 k1000 kalliotartunta, sinkitty", {"role": "dowel", "galvanised": True, "spacing": (1000,)}),
        ("(T8 k150 up, haara 950)", {"repeated": True, "faces": ("top",)}),
    ],
)
def test_callouts_as_engineers_type_them(text, expected):
    (found,) = notations(text)
    assert {key: getattr(found, key) for key in expected} == expected
    assert not found.rest and looks_like_bars(text)


def test_two_kinds_in_one_text():
    found = notations("T12 k200 ap + T10 k300 yp")
    assert [(n.diameter, n.spacing, n.faces, n.rest) for n in found] == [
        (12, (200,), ("bottom",), ""),
        (10, (300,), ("top",), ""),
    ]


@pytest.mark.parametrize(
    "text",
    ["T16 k15", "2T20-3000", "3+2T16", "T16 k150 tai T12 k100", "ei T16 k150", "T16 k150 L=3,5", "0T16", "T16 k150,5",
     "T16 k150 vaaka pysty", "T16 150", "T17 k150", "2 x 3T16", "8-150#", "2+2 T20 sp", "k150"],
)  # fmt: skip
def test_what_could_be_misread_is_not_understood(text):
    assert looks_like_bars(text)
    assert all(found.rest for found in notations(text))


@pytest.mark.parametrize("text", ["C30/37", "IV Ø300", "Ovi 900×2000", "K8", "Ø3 #50", "+12.500", "D1/2", "S12"])
def test_other_texts_are_not_taken_for_bars(text):
    assert not looks_like_bars(text)


def test_fuzzed_texts_never_raise_and_give_only_numbers_that_they_hold():
    rng = random.Random(1)
    pieces = [*"TKØDk#-+xL=(),٣²\x00ſİ      ", "c/c", "...", "ap", "mp", "16", "150", "2", "0", "99999"]
    read = 0
    for _ in range(6000):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 9)))
        looks_like_bars(text)
        for found in notations(text):
            read += 1
            assert all(str(n) in text.replace("²", "2") for n in (found.diameter, *found.spacing, found.count or ""))
    assert read > 30
