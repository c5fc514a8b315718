import pytest

from relief_routing.export.formats import FORMAT_FILES, FORMATS, parse_formats
from tests.export.plans import small_plan
from tests.wording import refused


@pytest.mark.parametrize("value", ["gpx, MAP,", ["map", "gpx"], ("gpx,map", "map", "json")])
def test_spellings(value):
    assert parse_formats(value) == ("json", "map", "gpx")


@pytest.mark.parametrize(
    ("value", "cause"), [("map,pdf", "no format 'pdf'"), ([], "no format is named"), (3, "'3'")]
)
def test_a_wrong_name_is_refused_with_the_right_ones(value, cause):
    with refused(f"--formats: .*{cause}.*map, geojson") as error:
        parse_formats(value)
    assert error.value.message.option == "formats"


@pytest.mark.parametrize("name", FORMATS)
def test_a_format_writes_its_own_files_and_no_others(tmp_path, name):
    written = small_plan().save(tmp_path, formats=[name])
    assert set(written) == {*tmp_path.glob("[!.]*.*"), *tmp_path.glob("[!.]*/*")}
    on_top = {path.name for path in written if path.parent == tmp_path}
    assert on_top == {"plan.json", "tables.json.gz", *FORMAT_FILES[name]}
