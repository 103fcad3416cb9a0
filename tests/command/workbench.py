"""A test case with a scratch folder, writers of media files, and the command."""

import functools
import json
import os
import subprocess
import tempfile
import unittest
import wave
from pathlib import Path

import numpy as np

import reference

COMMAND = os.environ["ARKLT_COMMAND"]


def pack(planes, depth=8, order="<"):
    return b"".join(plane.astype(order + "u2" if depth > 8 else "u1").tobytes() for plane in planes)


def y4m(frames, fields="Cmono", depth=8, frame_line=b"FRAME\n"):
    """`frames` is a list of lists of planes."""
    height, width = frames[0][0].shape
    header = f"YUV4MPEG2 W{width} H{height} F30000:1001 {fields}\n".encode()
    return header + b"".join(frame_line + pack(planes, depth) for planes in frames)


def yuv(seed, width, height, depth=8, shifts=(1, 1)):
    chroma = -(-width >> shifts[0]), -(-height >> shifts[1])
    sizes = (width, height), chroma, chroma
    return [reference.picture(3 * seed + i, *size, depth) for i, size in enumerate(sizes)]


def planes_of(file):
    return [file, *file["other_planes"]]


@functools.cache
def has_encoder(name):
    return name in subprocess.run(["ffmpeg", "-encoders"], capture_output=True, text=True, check=True).stdout.split()


def with_asan_option(option):
    return os.environ | {"ASAN_OPTIONS": f"{os.environ.get('ASAN_OPTIONS', '')}:{option}"}


def not_a_number(name):
    raise AssertionError(f"{name} is not JSON")


class Workbench(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, name, data):
        (self.folder / name).write_bytes(data)
        return name

    def read(self, name):
        return (self.folder / name).read_bytes()

    def gray(self, name="gray.y4m", seed=0, frames=1):
        return self.write(name, y4m([[reference.picture(seed + i, 64, 48)] for i in range(frames)]))

    def wav(self, name, channels, size=2):
        words = np.stack(channels, axis=1).astype("<i4").view("u1").reshape(-1, 4)
        with wave.open(str(self.folder / name), "wb") as file:
            file.setparams((len(channels), size, 48000, 0, "NONE", ""))
            file.writeframes(words[:, :size].tobytes())
        return name

    def ffmpeg(self, arguments, data=None):
        command = ["ffmpeg", "-v", "error", "-y", *arguments.split()]
        return subprocess.run(
            command, cwd=self.folder, input=data, stdout=subprocess.PIPE, check=True, timeout=120
        ).stdout

    def launch(self, pipeline):
        command = ["gst-launch-1.0", "-q", "--no-fault", *pipeline.split()]
        subprocess.run(command, cwd=self.folder, check=True, timeout=120)

    def arklt(self, *arguments, status=0, command=COMMAND, **options):
        done = subprocess.run(
            [command, *arguments], cwd=self.folder, capture_output=True, timeout=300, **options
        )
        done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
        self.assertEqual(done.returncode, status, done.stderr or done.stdout[-1000:])
        if status == 0:
            self.assertEqual([line for line in done.stderr.splitlines() if ": note: " not in line], [])
        return done

    def peak_memory(self, *arguments):
        """In KiB, without the freed memory that AddressSanitizer holds back."""
        command = ["/usr/bin/time", "-f", "%M", "-o", "peak", COMMAND, *arguments]
        environment = with_asan_option("quarantine_size_mb=0")
        subprocess.run(command, cwd=self.folder, env=environment, capture_output=True)
        return int(self.read("peak").split()[-1])

    def json(self, command, *arguments, **options):
        printed = self.arklt(command, "--json", *arguments, **options).stdout
        return json.loads(printed, parse_constant=not_a_number)

    def compare(self, *arguments, **options):
        return self.json("compare", *arguments, **options)

    def check_curve(self, curve, planes, span, **transform):
        """In single precision, a level or a sample may be rounded the other way now and then, which
        shows in the PSNR of a small plane."""
        count = sum(plane.size for plane in planes)
        for point in curve["points"]:
            bits, psnr, gain = reference.code(planes, point["step"], span, **transform)
            self.assertAlmostEqual(point["bits_per_sample"], bits, delta=0.003)
            self.assertAlmostEqual(point["psnr"], psnr, delta=0.01 if count > 10000 else 0.025)
        self.assertAlmostEqual(curve["coding_gain_db"], gain, delta=0.001)

    def check_files(self, cases, *options):
        """`cases` maps names to (frames, depth)."""
        files = self.compare(*options, *cases)["files"]
        self.assertEqual([file["path"] for file in files], list(cases))
        for file in files:
            with self.subTest(file["path"]):
                self.check_planes(file, *cases[file["path"]])
        return files

    def check_audio(self, file, channels, depth):
        self.assertEqual(len(planes_of(file)), len(channels))
        half = 2 ** (depth - 1)
        for plane, channel in zip(planes_of(file), channels):
            curve = plane["curves"]["dct"]
            self.assertIn(f" {len(channel)} samples", plane["stream"])
            self.assertEqual(curve["points"][0]["step"], half / 32)
            self.check_curve(curve, [channel], (-half, half - 1))

    def check_planes(self, file, frames, depth):
        """The file was read as these very samples, if the DCT's figures are theirs."""
        self.assertEqual(len(planes_of(file)), len(frames[0]))
        for plane, samples in zip(planes_of(file), zip(*frames)):
            curve = plane["curves"]["dct"]
            steps = [step * 2 ** (depth - 8) for step in (4, 8, 16, 32)]
            self.assertEqual([point["step"] for point in curve["points"]], steps)
            self.check_curve(curve, samples, (0, 2**depth - 1))
