"""Labels in the charts of waiting against displacement, as they are printed."""

import random
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest

from sdssp.reports.blocks.charts import trade_off_chart
from sdssp.reports.shared.svg import BOTTOM, LEFT, TOP, as_svg
from sdssp.review.outcomes import Tally


def falling(chance, name):
    displaced = sorted(chance.sample(range(60), 5))
    waited = sorted(chance.sample(range(500, 2000), 5), reverse=True)
    points = zip(displaced, waited, strict=True)
    return [(f"{name} {x}", Tally(displaced=x, days_waited=y)) for x, y in points]


@pytest.mark.parametrize("seed", range(10))
def test_no_line_strikes_through_a_label(seed):
    chance = random.Random(seed)
    dates, thresholds = falling(chance, "day"), falling(chance, "risk")
    picture = ElementTree.fromstring(as_svg(trade_off_chart(dates[1][1], None, dates, thresholds)))
    dots = []
    for line in picture.findall("polyline"):
        corners = np.array([pair.split(",") for pair in line.get("points").split()], float)
        if len(corners) > 2:
            dots += [dot for start, end in pairwise(corners) for dot in np.linspace(start, end, 200)]
    labels = [text for text in picture.findall("text") if text.text.split()[0] in ("day", "risk")]
    assert len(labels) >= 3
    for label in labels:
        width, foot = 5.5 * len(label.text), float(label.get("y"))
        left = float(label.get("x")) - (width if label.get("text-anchor") == "end" else 0)
        assert left >= LEFT and TOP <= foot <= BOTTOM
        assert not [(x, y) for x, y in dots if left < x < left + width and foot - 8 < y < foot], label.text
