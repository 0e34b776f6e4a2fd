"""The program for Windows, built with MinGW, and the DLLs beside it."""

from __future__ import annotations

import re
import shutil
import subprocess
from pathlib import Path
from typing import Any

import pefile
import wheels
from tools import HERE, TARGET, WORK, only, run

TRIPLE = "x86_64-pc-windows-gnu"
MINGW = "x86_64-w64-mingw32-"
# As much as Linux gives.
STACK_BYTES = 8 << 20
# Parts of Windows 10 and later. Any other DLL must be in the bundle.
OF_WINDOWS = re.compile(
    r"(api-ms-win-.*|advapi32|bcrypt|bcryptprimitives|crypt32|iphlpapi|kernel32|msvcrt|ntdll|ole32|oleaut32|secur32"
    r"|shell32|shlwapi|user32|userenv|wldap32|ws2_32|wsock32)\.dll"
)


def fill(folder: Path) -> None:
    source = wheels.unpacked("windows")
    dlls = [*(source / "rasterio.libs").glob("*.dll"), *source.glob("msvc_runtime-*.data/data/Scripts/*.dll")]
    program = folder / "meshplan.exe"
    run(f"{MINGW}strip", "-o", program, _build(source))
    _copy_imports(program, {dll.name.lower(): dll for dll in dlls})
    wheels.copy_data(source / "rasterio", folder)


def _table(binary: Path, name: str) -> Any:
    """objdump stops short, in silence, at the names that a wheel's repair has changed."""
    parsed = pefile.PE(binary, fast_load=True, max_symbol_exports=1 << 16)
    parsed.parse_data_directories([pefile.DIRECTORY_ENTRY[f"IMAGE_DIRECTORY_ENTRY_{name}"]])
    return getattr(parsed, f"DIRECTORY_ENTRY_{name}")


def _copy_imports(binary: Path, at_hand: dict[str, Path]) -> None:
    """Windows looks beside the program first, so no other program's DLL of that name is taken."""
    for name in [entry.dll.decode().lower() for entry in _table(binary, "IMPORT")]:
        if name in at_hand:
            copy = binary.with_name(at_hand[name].name)
            if not copy.exists():
                _copy_imports(shutil.copyfile(at_hand[name], copy), at_hand)
        elif not OF_WINDOWS.fullmatch(name):
            raise SystemExit(f"{binary.name} needs {name}, which neither Windows nor the wheels have.")


def _build(source: Path) -> Path:
    libraries = source / "link"
    if not (libraries / "proj.pc").exists():
        _prepare_linking(source / "rasterio.libs", libraries)
    cargo, options, env = _toolchain(libraries)
    env |= {
        "CARGO_TARGET_X86_64_PC_WINDOWS_GNU_LINKER": f"{MINGW}gcc-posix",
        "TARGET_CMAKE_TOOLCHAIN_FILE": str(HERE / "mingw.cmake"),
        "TARGET_PKG_CONFIG_LIBDIR": str(libraries),
        "TARGET_PKG_CONFIG_PATH": "",
        "TARGET_PKG_CONFIG_ALLOW_CROSS": "1",
    }
    # A folder of its own, as the compiler may be another than the one that builds for Linux.
    own = ["--release", "--locked", "--bin=meshplan", f"--target={TRIPLE}", f"--target-dir={TARGET / 'windows'}"]
    run(cargo, "rustc", *own, *options, "--", *(f"-Clink-arg={it}" for it in _link_arguments()), env=env)
    return TARGET / "windows" / TRIPLE / "release" / "meshplan.exe"


def _link_arguments() -> list[str | Path]:
    resources, thread_exit = WORK / "manifest.o", WORK / "thread_exit.o"
    (WORK / "manifest.rc").write_text(f'1 24 "{HERE / "meshplan.manifest"}"\n')
    run(f"{MINGW}windres", WORK / "manifest.rc", "-O", "coff", "-o", resources)
    run(f"{MINGW}gcc-posix", "-c", HERE / "thread_exit.c", "-o", thread_exit)
    return [resources, thread_exit, "-Wl,--wrap=__cxa_thread_atexit", f"-Wl,--stack,{STACK_BYTES}"]


def _prepare_linking(dlls: Path, folder: Path) -> None:
    """What a development package would hold: import libraries, PROJ's header, and files for pkg-config."""
    folder.mkdir(exist_ok=True)
    shutil.copy(Path(run("pkg-config", "--variable=includedir", "proj").strip()) / "proj.h", folder)
    # Found before the import library, so that the C++ runtime is built in.
    shutil.copy(run(f"{MINGW}g++-posix", "-print-file-name=libstdc++.a").strip(), folder)
    for name, pattern in (("gdal", "gdal-*.dll"), ("proj", "proj_*.dll")):
        dll, exports = only(dlls, pattern), folder / f"{name}.def"
        of_c = [symbol.name.decode() for symbol in _table(dll, "EXPORT").symbols if symbol.name[:1].isalpha()]
        exports.write_text("\n".join(["EXPORTS", *of_c, ""]))
        run(f"{MINGW}dlltool", "-d", exports, "-D", dll.name, "-t", folder / name, "-l", folder / f"lib{name}.dll.a")
        flags = "Libs: -L${pcfiledir} -l" + name + "\nCflags: -I${pcfiledir}"
        version = run("pkg-config", "--modversion", name)
        (folder / f"{name}.pc").write_text(f"Name: {name}\nDescription: {dll.name}\nVersion: {version}{flags}\n")


def _toolchain(libraries: Path) -> tuple[str, list[str], dict[str, str]]:
    """Cargo, its options and its variables. Where rustup cannot add the target, Debian's Rust builds the library."""
    if shutil.which("rustup") and subprocess.run(["rustup", "target", "add", TRIPLE], check=False).returncode == 0:
        return "cargo", [], {}
    run("scripts/setup.sh", "rust-source")
    env = {"RUSTC": "/usr/bin/rustc", "RUSTC_BOOTSTRAP": "1"}
    startup = Path(run(env["RUSTC"], "--print=sysroot").strip()) / "lib/rustlib/src/rust/library/rtstartup"
    # Cargo builds all of the library but these.
    for name in ("rsbegin", "rsend"):
        output = ["--emit=obj", "-o", str(libraries / f"{name}.o")]
        run(env["RUSTC"], f"--target={TRIPLE}", "-O", "-Awarnings", *output, startup / f"{name}.rs", env=env)
    return "/usr/bin/cargo", ["-Zbuild-std"], env
