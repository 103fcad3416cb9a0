"""Shows on small trees that includes.py passes what the layout allows, and fails on the rest."""
import subprocess
import sys
import tempfile
from pathlib import Path

HEADERS = """lib/include/arklt/encoder.h lib/plane/a.h lib/kernels/a.h lib/transform/a.h lib/entropy/a.h
lib/codec/a.h plugin/stream/a.h plugin/view/a.h pipelines/command/a.h pipelines/command/media/a.h
pipelines/command/info/a.h""".split()

# A file, a header that it may include, and headers that it may not.
CASES = [
    ("lib/include/arklt/x.h", "<arklt/encoder.h>", '"plane/a.h"', "<unistd.h>"),
    ("lib/plane/x.c", '"a.h"', '"kernels/a.h"', '"../kernels/a.h"', "<kernels/a.h>", "<arklt/encoder.h>"),
    ("lib/design/x.c", "<math.h>", '"plane/a.h"', "<libavutil/mem.h>"),
    ("lib/kernels/block/x.c", "<immintrin.h>", '"transform/a.h"'),
    ("lib/transform/x.c", "<libavutil/tx.h>", "<libavutil/crc.h>", '"codec/a.h"'),
    ("lib/analysis/x.c", '"transform/a.h"', '"entropy/a.h"'),
    ("lib/entropy/x.c", '"kernels/a.h"', '"transform/a.h"'),
    ("lib/packet/x.c", '"plane/a.h"', '"transform/a.h"'),
    ("lib/codec/x.c", '"entropy/a.h"', "<glib.h>", '"glib.h"'),
    ("plugin/plugin.c", '"view/a.h"', '"codec/a.h"'),
    ("plugin/stream/x.c", "<gst/gst.h>", '"view/a.h"', "<libavutil/mem.h>"),
    ("plugin/parse/x.c", '"stream/a.h"', '"view/a.h"', '"../view/a.h"'),
    ("pipelines/command/main.c", '"info/a.h"', '"stream/a.h"'),
    ("pipelines/command/x.c", '"a.h"', '"info/a.h"'),
    ("pipelines/command/media/x.c", '"../a.h"', '"info/a.h"'),
    ("pipelines/command/export/x.c", '"media/a.h"', '"info/a.h"', '"plane/a.h"'),
]


def expect(file: str, header: str, passes: bool) -> None:
    with tempfile.TemporaryDirectory() as root:
        for name in [*HEADERS, file]:
            Path(root, name).parent.mkdir(parents=True, exist_ok=True)
            Path(root, name).write_text(f"#include {header}\n" if name == file else "")
        script = Path(__file__).with_name("includes.py")
        done = subprocess.run([sys.executable, script, root], capture_output=True, text=True, check=False)
    refused = done.returncode == 1 and done.stderr.startswith(f"{file}:1: may not include")
    if not (done.returncode == 0 if passes else refused):
        sys.exit(f"{header} in {file} should {'pass' if passes else 'fail'}: {done.stderr}")


for source, good, *bad in CASES:
    expect(source, good, True)
    for forbidden in bad:
        expect(source, forbidden, False)
expect("lib/unlisted/x.c", "<stdio.h>", False)
