#!/usr/bin/env python3
"""Estimates the cycles of the 8x8 and coder kernels on ARM, without and with their NEON layers.

Run .ci/aarch64 first, and set ARKLT_TEST_MEDIA. qemu records which instructions of the kernels
jobs.c executes, and llvm-mca schedules that sequence on its model of a processor. The result is a
static estimate, not a time: every load hits the first-level cache, no load waits for a store, and
every branch is predicted.
"""
import argparse
import collections
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[2]
KERNELS = re.compile(r"kernels/(block/(klt8x8|convert)|coder/\w+)\.c$")
MODELS = ["cortex-a55", "cortex-a57", "cyclone"]
WIDTH, HEIGHT = 256, 32  # as in jobs.c

Trace = list[tuple[str, str]]  # function and instruction


def run(*command: object, cwd: str | None = None, data: bytes = b"") -> str:
    words = [str(word) for word in command]
    try:
        done = subprocess.run(words, cwd=cwd, input=data, capture_output=True, check=False)
    except FileNotFoundError:
        sys.exit(f"{words[0]} is not installed")
    if done.returncode:
        sys.exit(f"{words[0]} failed: {done.stderr.decode()}")
    return done.stdout.decode()


def crop(path: Path) -> bytes:
    """The middle of the first frame of a 4:2:0 Y4M file."""
    header, _, frame = path.read_bytes().split(b"\n", 2)
    fields = {field[:1]: field[1:] for field in header.split()}
    width, height = int(fields[b"W"]), int(fields[b"H"])
    rows = []
    for start, shift in (0, 0), (width * height, 1), (width * height * 5 // 4, 1):
        for y in range(HEIGHT >> shift):
            top = ((height - HEIGHT) // 2 >> shift) + y
            at = start + top * (width >> shift) + ((width - WIDTH) // 2 >> shift)
            rows.append(frame[at:at + (WIDTH >> shift)])
    return b"".join(rows)


def link(build: Path, flags: list[str], work: Path) -> Path:
    """Builds jobs.c, with the kernels compiled afresh into a section of their own."""
    objects = []
    for entry in json.loads((build / "library/compile_commands.json").read_text()):
        if KERNELS.search(entry["file"]):
            command = shlex.split(entry["command"])
            objects.append(work / f"{len(objects)}.o")
            run(*command[:command.index("-MD")], *flags, "-g0", "-c", entry["file"], "-o", objects[-1],
                cwd=entry["directory"])
            run("aarch64-linux-gnu-objcopy", "--rename-section", ".text=.kernels", objects[-1])
    run("aarch64-linux-gnu-gcc", "-O2", "-static", "-I", ROOT / "lib/include", HERE / "jobs.c",
        *objects, build / "library/lib/libarklt.a",
        build / "sysroot/usr/lib/aarch64-linux-gnu/libavutil.a", "-lm", "-pthread",
        "-o", work / "jobs")
    return work / "jobs"


def disassemble(program: Path) -> dict[int, tuple[str, str]]:
    """Calls become plain branches, since llvm-mca charges a hundred cycles for each."""
    code = {}
    function = ""
    listing = run("aarch64-linux-gnu-objdump", "-d", "--no-show-raw-insn", "-j", ".kernels", program)
    for line in listing.splitlines():
        if match := re.fullmatch(r"\w+ <(\w+).*>:", line):
            function = match[1]
        elif match := re.match(r"\s+(\w+):\t([^/]*)", line):
            text = re.sub(r"\w+ <.*>", "target", match[2])
            code[int(match[1], 16)] = function, re.sub(r"^bl(r?)\t", r"b\1\t", text)
    return code


def trace(program: Path, picture: bytes) -> dict[str, tuple[int, Trace]]:
    """Each job's number of blocks and instructions."""
    code = disassemble(program)
    log = program.with_suffix(".log")
    jobs = run("qemu-aarch64", "-singlestep", "-d", "exec,nochain", "-D", log, "-dfilter",
               f"{min(code):#x}..{max(code):#x}", program, data=picture)
    traces: list[Trace] = []
    for address in re.findall(r"\[\w+/(\w+)/", log.read_text()):
        function, text = code[int(address, 16)]
        if function != "start_job":
            traces[-1].append((function, text))
        elif text.startswith("ret"):
            traces.append([])
    lines = [line.split("\t") for line in jobs.splitlines()]
    return {name: (int(blocks), steps) for (name, blocks), steps in zip(lines, traces, strict=True)}


def cycles(steps: Trace, model: str) -> int:
    report = run("llvm-mca", "-mtriple=aarch64", f"-mcpu={model}", "-iterations=1",
                 "-all-views=false", "-summary-view",
                 data="\n".join(text for _, text in steps).encode())
    figures = dict(re.findall(r"^(Instructions|Total Cycles): +(\d+)", report, re.M))
    if int(figures["Instructions"]) != len(steps):
        sys.exit("llvm-mca did not take every instruction")
    return int(figures["Total Cycles"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="?", default="", help="only the jobs whose name holds this")
    parser.add_argument("--model", action="append", help=f"for llvm-mca; default {MODELS}")
    parser.add_argument("--functions", action="store_true", help="count each kernel's instructions")
    options = parser.parse_args()
    models = options.model or MODELS
    build = Path(os.environ.get("ARKLT_BUILD", ROOT / "build-aarch64")).resolve()
    photo = Path(os.environ.get("ARKLT_TEST_MEDIA", "")) / "photo/kodim23.y4m"
    if not (build / "library/lib/libarklt.a").exists():
        sys.exit(f"{build} holds no library: run .ci/aarch64")
    if not photo.exists():
        sys.exit("ARKLT_TEST_MEDIA has no photo/kodim23.y4m")
    with tempfile.TemporaryDirectory() as work:
        builds = [trace(link(build, flags, Path(work)), crop(photo))
                  for flags in (["-DARKLT_WITHOUT_NEON"], [])]
    print("| For one block: portable, NEON | Instructions | " + " | ".join(models) + " |")
    print("|---|--:|" + "--:|" * len(models))
    for name, (blocks, _) in builds[0].items():
        if options.jobs not in name:
            continue
        pair = [jobs[name][1] for jobs in builds]
        columns = [[len(steps) for steps in pair]]
        columns += [[cycles(steps, model) for steps in pair] for model in models]
        counts = [collections.Counter(function for function, _ in steps) for steps in pair]
        rows = {name: columns}
        if options.functions:
            rows |= {f"- {f}": [[count[f] for count in counts]] for f in counts[0] + counts[1]}
        for label, cells in rows.items():
            texts = [", ".join(f"{value / blocks:.0f}" for value in cell) for cell in cells]
            print(f"| {label} | " + " | ".join(texts) + " |", flush=True)


if __name__ == "__main__":
    main()
