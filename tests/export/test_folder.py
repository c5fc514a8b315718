"""Outputs are replaced together or not at all, and other files are never harmed."""

import errno
import itertools
import json
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import relief_routing as rr
from relief_routing.export import folder as outputs
from relief_routing.export import save
from relief_routing.export.formats import fixed_names
from relief_routing.progress import watched
from tests.export.plans import small_plan
from tests.needs import REPOSITORY
from tests.wording import refused

OLD = {"plan.json": "old", "map.html": "old", "gpx/a.gpx": "old", "gpx/b.gpx": "old"}
NEW = {"plan.json": "new", "manifest.csv": "new", "gpx/a.gpx": "new"}


def put(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)


def replace_with(folder, files):
    with outputs.replacing_outputs(folder) as staging:
        put(staging, files)


def visible(folder):
    paths = [*folder.glob("[!.]*"), *folder.glob("[!.]*/*")]
    return {
        path.relative_to(folder).as_posix(): path.read_text("latin-1")
        for path in paths
        if path.is_file()
    }


@pytest.fixture
def folder(tmp_path):
    replace_with(tmp_path / "out", OLD)
    return tmp_path / "out"


def test_a_rerun_removes_our_stale_files_and_only_those(folder):
    theirs = {"notes.txt": "mine", "gpx/survey.gpx": "mine", "stops.geojson": "mine"}
    put(folder, theirs)
    replace_with(folder, NEW)
    assert visible(folder) == NEW | theirs


def test_a_renamed_vehicle_and_a_dropped_format_leave_nothing_behind(tmp_path):
    small_plan().save(tmp_path, formats="gpx,sheets")
    small_plan(vehicle="Bus").save(tmp_path, formats="gpx")
    assert set(visible(tmp_path)) == {
        "plan.json",
        "tables.json.gz",
        "gpx/Bus.gpx",
        "gpx/Truck-2.gpx",
    }
    assert not (tmp_path / "sheets").exists()


@pytest.mark.parametrize("name", ["manifest.csv", "gpx/c.gpx"])
def test_a_file_that_we_did_not_write_is_not_replaced(folder, name):
    put(folder, {name: "mine"})
    with refused("is in the way.*another folder with --out") as error:
        replace_with(folder, NEW | {name: "new"})
    message = error.value.message
    assert (message.code, message.option) == ("file_in_the_way", "out")
    assert message.values == {"path": str(folder / name)}
    assert visible(folder) == OLD | {name: "mine"}


def test_an_input_in_the_output_folder_is_noticed_before_the_work(tmp_path):
    put(tmp_path, {"depots.geojson": "mine"})
    outputs.check_writable(tmp_path, fixed_names("map"))
    with pytest.raises(rr.InputError, match=r"depots\.geojson is in the way"):
        outputs.check_writable(tmp_path, fixed_names(None))


def test_checking_creates_nothing_and_refuses_a_file_for_a_folder(tmp_path):
    outputs.check_writable(tmp_path / "new" / "out", ["plan.json"])
    assert list(tmp_path.iterdir()) == []
    put(tmp_path, {"taken": ""})
    with refused("^--out: .*taken is not a folder"):
        outputs.check_writable(tmp_path / "taken" / "out", ["plan.json"])


def test_edits_to_our_files_are_kept(folder):
    put(folder, {"gpx/a.gpx": "replaced, with notes", "gpx/b.gpx": "stale, with notes"})
    replace_with(folder, NEW)
    kept = sorted(path.read_text() for path in (folder / "edited").iterdir())
    assert kept == ["replaced, with notes", "stale, with notes"]


def test_a_save_tells_the_callback_and_goes_on_after_a_stop(tmp_path):
    """A plan whose search was stopped must still be saved."""
    small_plan().save(tmp_path, formats="csv")
    put(tmp_path, {"manifest.csv": "with notes"})
    steps, stop = [], threading.Event()
    with watched(steps.append, stop):
        stop.set()
        small_plan(vehicle="Bus").save(tmp_path, formats="csv")
    assert [step.code for step in steps] == ["writing_files", "edited_file_kept"]
    assert Path(steps[1].values["copy"]).read_text() == "with notes"
    assert "Bus" in visible(tmp_path)["manifest.csv"]


def test_a_file_list_cannot_claim_other_files(folder):
    put(folder.parent, {"beside.gpx": "mine", "out/notes.txt": "mine"})
    digest = outputs.file_digest(folder / "notes.txt")
    claims = dict.fromkeys(["../beside.gpx", "gpx/../../beside.gpx", "notes.txt"], digest)
    path = folder / ".relief-routing" / "files.json"
    listing = json.loads(path.read_text())
    path.write_text(json.dumps({**listing, "files": listing["files"] | claims}))
    replace_with(folder, NEW)
    assert (folder.parent / "beside.gpx").exists()
    assert visible(folder) == NEW | {"notes.txt": "mine"}


def test_a_geopackage_with_unsaved_edits_is_left_alone(folder):
    put(folder, {"plan.gpkg-wal": "pending"})
    with pytest.raises(rr.InputError, match="being edited"):
        replace_with(folder, NEW)


def test_a_full_disk_leaves_the_previous_plan(tmp_path, monkeypatch):
    def fail(plan, vehicles, folder):
        raise OSError(errno.ENOSPC, "No space left on device")

    small_plan().save(tmp_path, formats="gpx,csv")
    before = visible(tmp_path)
    monkeypatch.setitem(save._WRITERS, "csv", fail)
    with pytest.raises(rr.InputError, match="No space left"):
        small_plan(vehicle="Bus").save(tmp_path, formats="gpx,csv")
    assert visible(tmp_path) == before


@pytest.mark.parametrize(
    ("fault", "raised"), [(PermissionError, rr.InputError), (KeyboardInterrupt, KeyboardInterrupt)]
)
def test_a_fault_at_any_step_of_the_swap_leaves_the_previous_files(
    folder, monkeypatch, fault, raised
):
    move = Path.replace
    for step in range(11):  # two records, five files out and four in
        moves = itertools.count()

        def failing(source, target, step=step, moves=moves):
            if next(moves) == step:
                raise fault
            return move(source, target)

        monkeypatch.setattr(Path, "replace", failing)
        with pytest.raises(raised):
            replace_with(folder, NEW)
        assert visible(folder) == OLD


def test_a_kill_at_any_step_never_mixes_two_plans_and_is_undone(folder, monkeypatch):
    move, remains = Path.replace, []

    def move_and_copy(source, target):
        move(source, target)
        remains.append(shutil.copytree(folder, folder.with_name(f"killed-{len(remains)}")))

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", move_and_copy)
        replace_with(folder, NEW)
    assert len(remains) == 11
    for killed in remains:
        left = visible(killed)
        assert len(set(left.values())) <= 1
        assert "plan.json" not in left or left in (OLD, NEW)
        outputs.undo_interrupted_save(killed)
        assert visible(killed) == OLD
        replace_with(killed, NEW)
        assert visible(killed) == NEW


def test_a_process_killed_while_writing_leaves_the_previous_files_and_no_lock(folder):
    script = (
        "import sys, pathlib\n"
        "from relief_routing.export.folder import replacing_outputs\n"
        "with replacing_outputs(pathlib.Path(sys.argv[1])) as staging:\n"
        "    (staging / 'map.html').write_text('half')\n"
        "    print(flush=True)\n"
        "    input()\n"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script, folder], cwd=REPOSITORY, **pipes) as run:
        assert run.stdout.readline()
        run.kill()
    assert visible(folder) == OLD
    replace_with(folder, NEW)
    assert visible(folder) == NEW


def test_runs_at_the_same_time_take_turns(folder):
    plans = [{"plan.json": name, f"gpx/{name}.gpx": name} for name in "cdefgh"]
    with ThreadPoolExecutor(len(plans)) as pool:
        list(pool.map(replace_with, itertools.repeat(folder), plans))
    assert visible(folder) in plans


def test_a_file_list_of_version_1_is_still_understood(tmp_path):
    shutil.copytree(Path(__file__).parent / "version_1", tmp_path, dirs_exist_ok=True)
    replace_with(tmp_path, NEW)
    assert visible(tmp_path) == NEW
