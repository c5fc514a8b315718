"""The manual is true: its commands run as they are written, and its links lead somewhere."""

import os
import re
import shlex
from pathlib import Path

import pytest

import relief_routing as rr
from relief_routing.cli.main import main
from relief_routing.options.declared import OPTIONS
from relief_routing.study.scenarios import scenarios_of
from relief_routing.study.spec import read_spec
from tests.ingest.roads.servers import Answer, serving
from tests.needs import REPOSITORY, shared

PAGES = [REPOSITORY / "README.md", *sorted(REPOSITORY.glob("docs/*.md"))]


def text_of(page):
    return (REPOSITORY / page).read_text("utf-8")


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", text_of(page), re.DOTALL | re.MULTILINE)


def follow(page):
    """Do as a reader would."""
    for language, block in blocks(page):
        if language == "python":
            exec(block, {"rr": rr})
        for line in block.splitlines() if language == "sh" else []:
            program, *words = shlex.split(line, comments=True)
            if program == "cd":
                os.chdir(*words)
            elif program == "make":  # These install and test, so CI runs them around us.
                assert f"make {words[0]}" in text_of(".ci/run").splitlines()
            else:
                assert (program, main(words)) == ("relief-routing", 0), line


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_readme(capsys):
    follow("README.md")
    assert "10 scenarios: 10 planned." in capsys.readouterr().out
    assert rr.read_plan("out").sites_served == 60
    assert Path("study/index.html").exists()


def test_the_planners_guide(monkeypatch):
    place = Answer(shared("roads/nominatim_marikina.json").read_bytes())
    roads = Answer(shared("roads/overpass_marikina_manila.json").read_bytes())
    with serving(place) as nominatim, serving(roads) as overpass:
        monkeypatch.setenv("RELIEF_ROUTING_NOMINATIM_URL", nominatim.url)
        monkeypatch.setenv("RELIEF_ROUTING_OVERPASS_URL", overpass.url)
        follow("docs/guide.md")
    handed_out = re.findall(r"^\| `([\w./]+)` \|", text_of("docs/guide.md"), re.MULTILINE)
    assert len(handed_out) == 5
    assert all(Path("wednesday", name).exists() for name in handed_out)
    assert Path("marikina.osm.pbf").exists()


def test_the_example_study_has_the_scenarios_that_its_page_says():
    Path("study.toml").write_text(dict(blocks("docs/studies.md"))["toml"])
    scenarios = scenarios_of(read_spec("study.toml"))
    assert [scenario.name for scenario in scenarios[9:]] == ["Mixed fleet", "Two slow trucks"]


def test_the_reference_has_every_public_name_and_keyword():
    named = set(re.findall(r"`(\w+)`|### rr\.(\w+)", text_of("docs/reference.md")))
    assert {*rr.__all__, *OPTIONS} <= {"".join(name) for name in named}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
