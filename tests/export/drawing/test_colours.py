import numpy as np
import pytest
from colorspacious import cspace_convert
from scipy.spatial.distance import pdist

from relief_routing.export.drawing.colours import PALETTE, line_styles


@pytest.mark.parametrize("kind", ["protanomaly", "deuteranomaly", "tritanomaly"])
@pytest.mark.parametrize("severity", [0, 100])
def test_the_colours_stay_apart_for_colour_blind_readers(kind, severity):
    colours = np.array([list(bytes.fromhex(colour[1:])) for colour in PALETTE]) / 255
    eyes = {"name": "sRGB1+CVD", "cvd_type": kind, "severity": severity}
    seen = cspace_convert(colours, eyes, "sRGB1").clip(0, 1)
    assert pdist(cspace_convert(seen, "sRGB1", "CAM02-UCS")).min() > 15


def test_forty_vehicles_have_forty_looks():
    assert len(set(line_styles([[np.array([[0.0, 0], [1, 1]])]] * 40))) == 40


def test_the_ninth_vehicle_takes_a_colour_not_seen_along_its_route():
    routes = [[np.array([[east, 0.0], [east, 1]])] for east in [*range(8), 0]]
    styles = line_styles(routes)
    assert styles[8].colour != styles[0].colour
