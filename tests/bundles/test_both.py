"""What holds for each bundle."""

import json
import os
import shutil
import subprocess

import pytest
from conftest import HELSINKI, ROOT, zip_of

LAYERS = ("routers", "links", "backups", "demand", "coverage")
# These change the environment, which a bundle ignores; and the rest get between a Linux program and its system.
NOT_FOR_BUNDLES = ["a_broken_installation", "other_datum_grids"]
NOT_FOR_WINDOWS = [
    "a_locked_file_is_named",
    "a_kill_within_the_swap",
    "a_full_disk",
    "past_the_limits",
    "the_last_digit",
]


@pytest.fixture
def foreign(tmp_path):
    """An environment that points at another, broken, GDAL and PROJ."""
    other = tmp_path / "other"
    other.mkdir()
    for name in ("proj.db", "osmconf.ini", "gdal_X.so", "gdal_X.dll", "libgdal.so.32", "libproj.so.25"):
        (other / name).write_text("of another version")
    (other / "gdalrc").write_text("[configoptions]\nGDAL_SKIP=GPKG\n")
    folders = dict.fromkeys(("PROJ_LIB", "PROJ_DATA", "GDAL_DATA", "GDAL_DRIVER_PATH", "LD_LIBRARY_PATH"), str(other))
    files = {"GDAL_CONFIG_FILE": str(other / "gdalrc"), "PROJ_AUX_DB": str(other / "proj.db")}
    return {**folders, **files, "GDAL_SKIP": "GPKG", "PROJ_DEBUG": "3", "CPL_DEBUG": "ON"}


def test_the_zip_is_small_and_has_its_licences(bundle):
    assert zip_of(bundle.system).stat().st_size < 60e6
    notices = {path.stem: path.read_text() for path in (bundle.folder / "licences").iterdir()}
    assert "Lesser General Public License" in notices["GEOS"] and "Frank Warmerdam" in notices["GDAL"]
    assert "HiGHS" in notices["Rust crates and HiGHS"].partition("highs-sys")[2] and "PROJ: in " in notices["README"]


def test_state_plane_shapefiles_are_planned_whatever_the_environment_says(bundle, foreign, tmp_path):
    # Helsinki's streets, put down in Massachusetts.
    moved = "+proj=tmerc +lon_0=24.944 +lat_0=60.171 +x_0=231648 +y_0=902208 +units=us-ft"
    flags = []
    for role, name in {"sites": "street_lamps", "gateways": "gateways", "demand": "stops"}.items():
        command = ["ogr2ogr", tmp_path / f"{name}.gpkg", HELSINKI / f"{name}.geojson", "-t_srs", moved]
        subprocess.run(command, check=True)
        subprocess.run(
            ["ogr2ogr", tmp_path / f"{name}.shp", tmp_path / f"{name}.gpkg", "-a_srs", "EPSG:2249"], check=True
        )
        flags += [f"--{role}", bundle.spelt(tmp_path / f"{name}.shp")]
    said = bundle.run(
        "plan", *flags, "--time-limit=1", "--output-crs=EPSG:2249", "--out=out", env=foreign, cwd=tmp_path
    )
    assert "115 of 128 points" in said and "proj_" not in said.lower() and "pj_" not in said
    lon, lat = json.loads((tmp_path / "out/routers.geojson").read_text())["features"][0]["geometry"]["coordinates"]
    assert (round(lon, 1), round(lat, 1)) == (-71.1, 42.4)
    assert bundle.run("check", "out", env=foreign, cwd=tmp_path) == "The plan is valid.\n"


def test_helsinki_has_the_same_layers_on_both_and_each_checks_the_others(linux, windows, foreign, tmp_path):
    for bundle in (linux, windows):
        project = bundle.spelt(ROOT / "examples" / "helsinki.toml")
        bundle.run("plan", project, "--out", bundle.system, env=foreign, cwd=tmp_path)
    for layer in LAYERS:
        of_linux, of_windows = (
            (tmp_path / system / f"{layer}.geojson").read_bytes() for system in ("linux", "windows")
        )
        assert bool(of_linux == of_windows), layer
    for bundle, system in ((windows, "windows"), (windows, "linux"), (linux, "linux")):
        assert "The plan is valid" in bundle.run("check", system, env=foreign, cwd=tmp_path)


def test_the_linux_program_runs_where_there_is_no_gdal(linux):
    made = subprocess.run([ROOT / "scripts/debian_root.sh", "bare", "bookworm"], check=True, stdout=subprocess.PIPE)
    root = ROOT / made.stdout.decode().strip()
    assert not [*root.glob("usr/lib/*/libgdal*"), *root.glob("usr/lib/*/libproj*")]
    shutil.rmtree(root / "plugin", ignore_errors=True)
    shutil.copytree(linux.folder, root / "plugin")
    plan = "plan --sites sample/street_lamps.geojson --gateways sample/gateways.geojson --demand sample/stops.geojson"
    commands = (
        f"cd /plugin && bin/meshplan {plan} --buildings sample/buildings.gpkg --out out && bin/meshplan check out"
    )
    subprocess.run(
        ["unshare", "--mount", f"--mount-proc={root}/proc", "chroot", root, "sh", "-c", commands], check=True
    )


def test_the_end_to_end_tests_pass(bundle):
    skipped = [f"--skip={name}" for name in NOT_FOR_BUNDLES + NOT_FOR_WINDOWS * (bundle.system == "windows")]
    command = ["cargo", "test", "--profile=checked", "--locked", "--test=cli", "--", *skipped]
    subprocess.run(command, cwd=ROOT, env={**os.environ, "MESHPLAN_UNDER_TEST": str(bundle.script)}, check=True)
