from pathlib import Path

import numpy as np
import pyproj
import pytest
import rasterio
import shapely

from relief_routing.ingest.roads.closures.reading import depths
from tests.ingest.roads.closures.reading.samples import layer, read, zipped
from tests.wording import refused, said

GRID = rasterio.Affine(10, 1, 478_000, 2, -10, 5_473_000)
TO_DEGREES = pyproj.Transformer.from_crs(32632, 4326, always_xy=True)


def raster(cells, name="depth.tif", *, crs=32632, nodata=None, creation=None, **attributes):
    bands = np.array(cells, ndmin=3)
    count, height, width = bands.shape
    with rasterio.open(
        name, "w", "GTiff", width, height, count, crs, GRID, bands.dtype, nodata, **creation or {}
    ) as file:
        file.write(bands)
        for attribute, value in attributes.items():
            setattr(file, attribute, [value])
    return Path(name)


def closed_cells(found, shape):
    """Whether the middle of each cell is closed."""
    row, column = np.indices(shape) + 0.5
    x, y = 478_000 + 10 * column + row, 5_473_000 + 2 * column - 10 * row
    (closure,) = found.closures
    return shapely.contains_xy(closure.shape, *TO_DEGREES.transform(x, y))


@pytest.mark.parametrize("creation", [{}, {"tiled": True, "blockxsize": 16, "blockysize": 16}])
def test_exactly_the_deep_cells_are_closed_across_windows(monkeypatch, creation):
    monkeypatch.setattr(depths, "_WINDOW_SIDE", 64)
    metres = np.random.default_rng(0).choice([0, 0.3, 0.31, 2, 9999, np.nan], (70, 75))
    found = read(raster(metres.astype("float32"), nodata=9999, creation=creation))
    assert (closed_cells(found, metres.shape) == np.isin(metres, [0.31, 2])).all()
    assert found.closures[0].shape.is_valid
    assert found.warnings == []
    assert "deeper than 0.3 m (--max-water-depth)" in found.summary
    assert said(found.closures[0].label).startswith("water deeper than 0.3 m (depth.tif, area at")


def test_a_scattered_flood_closes_more_and_never_less(monkeypatch):
    monkeypatch.setattr(depths, "_MOST_CORNERS", 30)
    deep = np.random.default_rng(1).random((45, 51)) < 0.02
    found = read(raster(deep * 2.0))
    closed = closed_cells(found, deep.shape)
    assert closed[deep].all()
    assert not closed.all()
    assert found.codes == ["raster_coarsened"]


@pytest.mark.parametrize(
    ("cells", "options"),
    [
        ([40, 60], {"units": "cm"}),
        ([40, 60], {"name": "max_depth_cm.tif"}),
        ([400, 600], {"descriptions": "Depth (mm)"}),
        ([40, 60], {"scales": 0.01}),
        ([1, 2], {"units": "feet"}),
        ([0, 1], {"offsets": 0.4, "name": "grid_50_cm.tif"}),
    ],
)
def test_units_and_scales(cells, options):
    found = read(raster(np.int16([cells]), **options), max_water_depth=0.5)
    assert closed_cells(found, (1, 2)).tolist() == [[False, True]]
    assert "deeper than 0.5 m" in found.summary


def test_doubtful_depths_get_a_warning():
    assert read(raster([[0.0, 1.0]])).codes == ["raster_is_extent"]
    assert read(raster([[5.0, 10.0, 80.0]])).codes == ["raster_very_deep"]
    assert read(raster([[0.0, 0.1]])).codes == ["closures_all_open"]


@pytest.mark.parametrize(
    ("cells", "options", "message"),
    [
        (np.ones((3, 2, 2), "uint8"), {}, "it is a picture"),
        (np.ones((2, 2, 2)), {}, "it has 2 bands"),
        ([[110.0, 120.0]], {}, "most of its values are over 30 m.*depth_cm.tif"),
        ([[1.5]], {"units": "m/s"}, "its unit is 'm/s'"),
        ([[1.5]], {"crs": None}, "does not say where"),
    ],
)
def test_what_is_no_map_of_depths_is_refused(cells, options, message):
    with refused(f"depth.tif can't be read as a flood-depth raster: .*{message}"):
        read(raster(cells, **options))


def test_a_cut_file_and_a_missing_library(monkeypatch):
    path = raster(np.ones((50, 50)))
    path.write_bytes(path.read_bytes()[:5000])
    with refused("it is damaged"):
        read(path)
    monkeypatch.setattr(depths, "find_spec", lambda _: None)
    with refused(r"pip install .relief-routing\[raster\]"):
        read(path)


def test_beside_gis_files_only_a_raster_named_for_depths_is_read():
    Path("gis").mkdir()
    layer(name=["A"]).to_file("gis/a.geojson")
    raster([[2.0]], "gis/depth.tif")
    raster([[2.0]], "gis/terrain.tif")
    raster(np.ones((3, 2, 2), "uint8"), "gis/depth_preview.tif")
    found = read(zipped("gis"))
    assert found.names == ["A", "water deeper than 0.3 m"]
    assert found.codes == ["closure_layers_not_read", "closure_member_unreadable"]
