# The self-contained desktop app. Build it with `python packaging/run.py app`.
#
# It is a folder, not one file: it starts at once, and Qt stays a set of libraries that a user can replace, as the
# LGPL asks.

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

HERE = Path(SPECPATH)
ROOT = HERE.parent
sys.path.insert(0, str(ROOT))

from mineplanner import __version__
from mineplanner.search.cache import FEATURES_FILE, SHIPPED_FOLDER

ICON = str(ROOT / "resources" / "icons" / "mineplanner.png")
BACKENDS = ["Agg", "PDF", "SVG", "QtAgg"]
GNU_LICENCES = [path for name in ("LGPL-3", "GPL-3") if (path := Path("/usr/share/common-licenses", name)).exists()]
if not GNU_LICENCES:
    print("Before passing the app on, add the texts of the LGPL 3 and the GPL 3: see packaging/NOTICE.md.")

# The kernels are compiled for the oldest processors that NumPy runs on. They gain nothing from wider vectors.
if platform.machine().lower() in ("x86_64", "amd64"):
    PROCESSOR, FEATURES = "x86-64-v2", "cx16 popcnt sahf sse3 sse4.1 sse4.2 ssse3"
else:
    PROCESSOR, FEATURES = "generic", ""


def compile_portable_kernels():
    """Compile the search for any user's processor, and return the files that the app must carry."""
    cache = Path(workpath, "kernels")
    shutil.rmtree(cache, ignore_errors=True)
    settings = {"NUMBA_CACHE_DIR": str(cache), "NUMBA_CPU_NAME": PROCESSOR, "NUMBA_CPU_FEATURES": ""}
    code = "from mineplanner.search.warmup import compile_kernels; compile_kernels()"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, env=os.environ | settings, check=True)
    (cache / FEATURES_FILE).write_text(FEATURES)
    return [path for path in cache.rglob("*") if path.is_file()]


analysis = Analysis(
    [str(HERE / "app.py")],
    pathex=[str(ROOT)],
    datas=[
        (str(ROOT / "resources"), "mineplanner/resources"),
        (str(ROOT / "docs"), "mineplanner/docs"),
        *((str(path), str(SHIPPED_FOLDER.relative_to(ROOT))) for path in compile_portable_kernels()),
        *collect_data_files("pyogrio", includes=["gdal_data", "proj_data"]),
        *copy_metadata("mineplanner", recursive=True),  # each library's own licence
    ],
    # Commands and formats are imported by name, when first needed, and pyogrio's parts by its compiled code.
    hiddenimports=[
        *collect_submodules("mineplanner"),
        *collect_submodules("pyogrio", filter=lambda name: ".tests" not in name),
    ],
    hooksconfig={"matplotlib": {"backends": BACKENDS}},
    excludes=["tkinter", "readline", "pytest", "hypothesis", "mypy", "setuptools", "rich", "pygments"],
    # If the app has to compile after all, the user's cache is keyed on the kernels' sources.
    module_collection_mode={"mineplanner.search": "pyz+py"},
)
# Leave out pip's record of the folder in which the app was built.
analysis.datas = [entry for entry in analysis.datas if not entry[0].endswith("direct_url.json")]
modules = PYZ(analysis.pure)


def executable(name, console):
    icon = None if sys.platform == "linux" else ICON
    return EXE(modules, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False)


# On Windows a program either has a console or has none, so the window and the commands each get their own.
programs = [executable("mineplanner", console=sys.platform != "darwin")]
if sys.platform == "win32":
    programs.append(executable("mineplanner-gui", console=False))
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="mineplanner", upx=False)

if sys.platform == "darwin":
    document_type = {
        "CFBundleTypeName": "Mine plan",
        "CFBundleTypeExtensions": ["mineplan"],
        "CFBundleTypeRole": "Editor",
    }
    BUNDLE(
        folder,
        name="mineplanner.app",
        icon=ICON,
        version=__version__,
        info_plist={"CFBundleDocumentTypes": [document_type], "NSHighResolutionCapable": True},
    )

# What a user should see goes beside the program, not among its libraries.
extras = {"linux": HERE / "linux", "win32": HERE / "windows"}.get(sys.platform)
for path in (ROOT / "LICENSE", HERE / "NOTICE.md", *GNU_LICENCES, *(extras.iterdir() if extras else ())):
    shutil.copy(path, Path(DISTPATH, "mineplanner"))
if sys.platform == "linux":
    shutil.copy(ROOT / "resources" / "icons" / "mineplanner.svg", Path(DISTPATH, "mineplanner"))
