"""Usage: includes.py [ROOT]

Fails if an #include under lib/, plugin/ or pipelines/command/ breaks the "May use" column of
docs/architecture.md. A file may always include its own folder and the C standard library.
"""
import os
import re
import sys
from fnmatch import fnmatchcase
from pathlib import Path

TREES = ["lib", "plugin", "pipelines/command"]
SEARCH_PATH = ["lib/include", *TREES, "."]


def system(names: str) -> list[str]:
    return [f"<{name}>" for name in names.split()]


def public(names: str) -> list[str]:
    return [f"lib/include/arklt/{name}.h" for name in names.split()]


STANDARD = system(
    "assert.h ctype.h errno.h fenv.h float.h inttypes.h limits.h locale.h math.h setjmp.h signal.h "
    "stdalign.h stdarg.h stdatomic.h stdbool.h stddef.h stdint.h stdio.h stdlib.h string.h time.h"
)

# Each of these is a layer's own headers, and those of the layers that it passes on.
PLANE = ["lib/plane/*", *public("status plane")]
DESIGN = ["lib/design/*", *public("status design")]
KERNELS = ["lib/kernels/*"]
TRANSFORM_API = public("plan graph lifting multipole")
TRANSFORM = ["lib/transform/*", *TRANSFORM_API, *PLANE, *DESIGN, *KERNELS]
ANALYSIS = ["lib/analysis/*", *public("curve estimate palette picture quantize"), *TRANSFORM]
PLUGIN = [*public("*"), *system("gst/* glib.h glib/* glib-object.h")]
COMMAND = [
    *PLUGIN,
    "pipelines/command/media/*",
    *system("libavformat/* libavcodec/* libavutil/* json-glib/* cairo-svg.h"),
    *system("fcntl.h unistd.h sys/*"),
]

# The first place that matches a file applies. A * in a place stands for one name.
MAY_USE: dict[str, list[str]] = {
    "lib/include/arklt/": [],
    "lib/plane/": PLANE,
    # Designs fill in the public structs of the transform.
    "lib/design/": [*DESIGN, *TRANSFORM_API, *public("plane")],
    "lib/kernels/": system("libavutil/cpu.h *mmintrin.h arm_neon.h"),
    "lib/transform/": [*TRANSFORM, *system("libavutil/tx.h libavutil/mem.h")],
    "lib/analysis/": ANALYSIS,
    "lib/entropy/": [*KERNELS, *public("status")],
    "lib/packet/": [*PLANE, *public("packet"), *system("libavutil/crc.h libavutil/avconfig.h")],
    "lib/codec/": ["lib/*", *system("libavutil/*")],
    "lib/status.c": public("status"),
    "plugin/plugin.c": [*PLUGIN, "plugin/*"],
    "plugin/stream/": [*PLUGIN, *system("unistd.h sys/mman.h")],
    **{f"plugin/{name}/": [*PLUGIN, "plugin/stream/*"] for name in ("transform", "parse", "quantize", "view")},
    "pipelines/command/main.c": [*COMMAND, "pipelines/command/*"],
    "pipelines/command/*/": COMMAND,
    "pipelines/command/": COMMAND,
}


def resolve(root: Path, file: str, delimiter: str, name: str) -> str:
    """The header's path in the tree, or <name> if it is not there."""
    for folder in ([os.path.dirname(file)] if delimiter == '"' else []) + SEARCH_PATH:
        path = os.path.normpath(os.path.join(folder, name))
        if (root / path).is_file():
            return path
    return f"<{name}>"


def allowed(file: str, header: str) -> bool:
    for place, patterns in MAY_USE.items():
        if match := re.match(re.escape(place).replace(r"\*", "[^/]+"), file):
            # The files beside main.c serve every command, and know none of them.
            if file.startswith("pipelines/") and os.path.dirname(header) == "pipelines/command":
                return True
            own = [] if place == "pipelines/command/" else [match[0] + "*"]
            return any(fnmatchcase(header, pattern) for pattern in own + STANDARD + patterns)
    return False


def faults(root: Path) -> list[str]:
    files = sorted(path for tree in TREES for path in (root / tree).rglob("*.[ch]"))
    found = [] if files else [f"no sources under {root}"]
    for path in files:
        file = str(path.relative_to(root))
        for number, line in enumerate(path.read_text().splitlines(), 1):
            if include := re.match(r'\s*#\s*include\s*([<"])(.+?)[>"]', line):
                header = resolve(root, file, include[1], include[2])
                if not allowed(file, header):
                    found.append(f"{file}:{number}: may not include {header}")
    return found


if __name__ == "__main__":
    report = "\n".join(faults(Path(sys.argv[1] if sys.argv[1:] else Path(__file__).parent.parent)))
    if report:
        sys.exit(report)
