import numpy as np
import pytest
from daltonlens import simulate

from livecvd.color.deficiencies import DEFICIENCIES
from livecvd.showcase.demo_scene import BRANCH, CHART, CUT, PLATE, DemoScene
from tests.support import difference, lab


def part(image, box):
    left, top, width, height = box
    return image[top : top + height, left : left + width]


@pytest.mark.parametrize("deficiency", DEFICIENCIES)
def test_the_dichromat_cannot_read_it(deficiency):
    scene, kind = DemoScene(deficiency), simulate.Deficiency[deficiency.upper()]
    first, tree = scene(1.0), scene(CUT + 1)
    swatches = part(first, CHART)[38:123:28, 209][None]
    for picture in (part(first, PLATE), part(first, BRANCH), tree):
        seen = lab(simulate.Simulator_Brettel1997().simulate_cvd(picture, kind, 1.0))
        _, a, b = lab(picture)
        colored = np.hypot(a, b) > 20
        figure, ground = colored & (a > 0), colored & (a < 0)
        assert min(figure.mean(), ground.mean()) > 0.03
        # At the same lightness as seen, figure and ground have the same color as seen.
        alike = np.abs(seen[0] - np.median(seen[0][figure])) < 1.5
        gap = np.median(seen[:, figure & alike], axis=1) - np.median(
            seen[:, ground & alike], axis=1
        )
        assert np.linalg.norm(gap) < 2.3  # one just-noticeable difference
        assert (ground & alike).sum() > 0.5 * (figure & alike).sum()
    seen = simulate.Simulator_Brettel1997().simulate_cvd(swatches, kind, 1.0)
    assert difference(swatches[:, ::2], swatches[:, 1::2]).min() > 50
    assert difference(seen[:, ::2], seen[:, 1::2]).max() < 2.3


def test_every_part_moves_and_there_is_a_cut():
    scene = DemoScene("deutan")
    for box in (PLATE, CHART, BRANCH):
        assert difference(part(scene(0), box), part(scene(0.5), box)).mean() > 3
    step = [difference(scene(t - 1 / 30), scene(t)).mean() for t in (1, CUT, CUT + 1)]
    assert step[1] > 5 * max(step[0], step[2]) > 0
