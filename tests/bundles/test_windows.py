"""Paths, held files and cancelling, as they are on Windows."""

import json
import shutil
import subprocess

import pytest
from conftest import HELSINKI, mingw

FILES = {"sites": "street_lamps.geojson", "gateways": "gateways.geojson", "demand": "stops.geojson"}


def job(folder=None, spelt=None):
    """The flags of a quick job, with its files copied to the folder."""
    files = {**FILES, "buildings": "buildings.gpkg"}
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
        for name in files.values():
            shutil.copyfile(HELSINKI / name, folder / name)
    return ["plan", *(f"--{role}={spelt or f'Z:{HELSINKI}'}\\{name}" for role, name in files.items()), "--time-limit=0"]


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


@pytest.mark.parametrize("name", ["Töölö & Kallio (50%) 計画", "/".join(["A long name for a folder, with spaces"] * 9)])
def test_odd_and_long_paths_on_another_drive(windows, wine, tmp_path, name):
    drive = wine / "dosdevices" / "p:"
    drive.unlink(missing_ok=True)
    drive.symlink_to(tmp_path)
    spelt = "P:\\" + name.replace("/", "\\")
    said = windows.run(*job(tmp_path / name, spelt), "--out", f"{spelt}\\plan")
    assert f"open {spelt}\\plan\\plan.qgz" in said
    assert 'sites = "../street_lamps.geojson"' in (tmp_path / name / "plan" / "settings.toml").read_text()
    windows.run("check", f"{spelt}/PLAN")
    assert "0 routers, listed" in windows.run("plan", "--from", f"{spelt}\\plan", "--out", "C:\\users\\Public\\again")
    windows.run("check", "C:\\users\\Public\\again")


def test_a_plan_is_replaced_but_never_an_input_under_another_spelling(windows, tmp_path):
    windows.run(
        *job(), "--out=plan", "--districts", "Z:" + str(HELSINKI.parents[1] / "examples/quarters.csv"), cwd=tmp_path
    )
    (tmp_path / "plan" / "notes.txt").write_text("mine")
    windows.run(*job(), "--out=PLAN", "--max-routers=2", cwd=tmp_path)
    summary = json.loads((tmp_path / "plan" / "summary.json").read_text())
    assert summary["routers"] == 2 and "districts.csv" not in summary["files"]
    assert {it.name for it in (tmp_path / "plan").iterdir()} == {*summary["files"], "notes.txt", ".meshplan-lock"}
    said = windows.run(*job(), "--out=plan", "--required=PLAN\\ROUTERS.geojson", status=2, cwd=tmp_path)
    assert "this is an input of the run" in said


def started(windows, folder):
    """A long run, once it is searching."""
    command = [windows.script, *job(), "--time-limit=3600", "--out=plan", "--progress", "--listen"]
    run = subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8")
    assert "stage: Improving the plan\n" in run.stderr
    return run


@pytest.mark.parametrize(("name", "program"), [("plan.gpkg", "QGIS"), ("work-orders.csv", "Excel")])
def test_a_held_file_is_named_early_or_late_and_the_earlier_plan_stays_whole(windows, tmp_path, name, program):
    mingw("hold.c", tmp_path / "hold.exe", "-municode")
    windows.run(*job(), "--out=plan", "--max-routers=2", cwd=tmp_path)
    before, run = contents(tmp_path / "plan"), started(windows, tmp_path)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(["wine", "hold.exe", f"plan\\{name}"], cwd=tmp_path, **pipes) as holder:
        assert holder.stdout.readline().strip() == b"held"
        late = run.communicate("stop\n")[1]
        early = windows.run(*job(), "--out=plan", "--progress", status=2, cwd=tmp_path)
    assert run.returncode == 2 and "Finding possible links" not in early
    assert all(words in said for said in (early, late) for words in (name, f"close it in {program}", "as it was"))
    assert contents(tmp_path / "plan") == before
    windows.run(*job(), "--out=plan", cwd=tmp_path)


def test_cancelling_keeps_the_earlier_plan_and_stopping_the_best_so_far(windows, tmp_path):
    windows.run(*job(), "--out=plan", "--max-routers=2", cwd=tmp_path)
    before, run = contents(tmp_path / "plan"), started(windows, tmp_path)
    assert "another meshplan run" in windows.run(*job(), "--out=plan", status=2, cwd=tmp_path)
    # As the plugin's Cancel does.
    subprocess.run(["wine", "taskkill", "/f", "/im", "meshplan.exe"], check=True)
    assert "Writing the plan" not in run.communicate()[1]
    assert contents(tmp_path / "plan") == before
    started(windows, tmp_path).communicate("stop\n")
    assert json.loads((tmp_path / "plan" / "summary.json").read_text())["stopped_early"]
    windows.run("check", "plan", cwd=tmp_path)
