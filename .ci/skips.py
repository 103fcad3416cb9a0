"""Usage: skips.py LOG.json

Fails if Meson's test log is empty, or holds a test that was skipped though this machine could have
run it. Only an instruction set that the processor lacks, or absent test media, excuses one.
"""
import json
import os
import sys
from pathlib import Path

FLAGS = {"avx2": "avx2", "avx512": "avx512bw"}


def excused(level: str, output: str) -> bool:
    if level in FLAGS and FLAGS[level] not in Path("/proc/cpuinfo").read_text().split():
        return True
    return "ARKLT_TEST_MEDIA" in output and not os.environ.get("ARKLT_TEST_MEDIA")


tests = [json.loads(line) for line in Path(sys.argv[1]).read_text().splitlines()]
if not tests:
    sys.exit("no test ran")
skipped = [
    test["name"]
    for test in tests
    if test["result"] == "SKIP"
    and not excused(test["env"].get("ARKLT_CPU", ""), test["stdout"] + test.get("stderr", ""))
]
if skipped:
    sys.exit("skipped without cause: " + ", ".join(skipped))
