"""Patches of a mask, against scipy.ndimage."""

import numpy as np
import pytest
from scipy import ndimage

from detailer.geometry.patches import grown, patches


@pytest.mark.parametrize("share", [0.0, 0.2, 0.5, 0.6, 1.0])
def test_patches_are_scipys_labels(share):
    mask = np.random.default_rng(3).random((30, 20)) < share
    labels, _ = ndimage.label(mask)
    found = patches(mask)
    assert [block for block, _ in found] == ndimage.find_objects(labels)
    assert all((cells == (labels[block] == k)).all() for k, (block, cells) in enumerate(found, 1))


def test_a_cell_grows_to_a_square():
    mask = np.zeros((6, 6), dtype=bool)
    mask[1, 2] = True
    assert np.argwhere(grown(mask, 3)).tolist() == [[i, j] for i in (1, 2, 3) for j in (2, 3, 4)]
