"""Round trips and savings on the pictures, clips and audio in ARKLT_TEST_MEDIA."""

import os
import sys
import unittest
from pathlib import Path

import numpy as np

import reference
from workbench import Workbench, planes_of, y4m

if not os.environ.get("ARKLT_TEST_MEDIA"):
    print("skipped: ARKLT_TEST_MEDIA is not set")
    sys.exit(77)

MEDIA = Path(os.environ["ARKLT_TEST_MEDIA"]).resolve()
FILES = sorted(path for path in MEDIA.glob("*/*") if path.is_file())
PICTURES = [path for path in FILES if path.parent.name in ("photo", "video", "y4m")]


def bd_rate(plane, curve):
    return plane["curves"][curve]["bd_rate_percent"]


class RealMedia(Workbench):
    def test_every_file_makes_an_exact_round_trip(self):
        self.assertGreater(len(FILES), len(PICTURES))
        self.assertEqual(self.arklt("roundtrip", *FILES).stdout.count("\n  identical"), len(FILES))

    def test_the_16_bit_pgm_reads_as_ffmpeg_reads_it(self):
        self.write("a.pgm", (MEDIA / "photo/flower_small_16bit.pgm").read_bytes())
        samples = np.frombuffer(self.ffmpeg("-i a.pgm -f rawvideo -pix_fmt gray16le -"), "<u2")
        point = self.compare("a.pgm", "--steps", "2048")["files"][0]["curves"]["dct"]["points"][0]
        bits, psnr, _ = reference.code([samples.reshape(532, 510).astype(int)], 2048, (0, 65535))
        self.assertAlmostEqual(point["bits_per_sample"], bits, delta=0.003)
        self.assertAlmostEqual(point["psnr"], psnr, delta=0.01)

    def test_savings_on_pictures_and_clips(self):
        files = dict(zip(PICTURES, self.compare(*PICTURES)["files"], strict=True))
        for path, file in files.items():
            for plane in planes_of(file):
                with self.subTest("klt-rate is never behind", file=path.name, plane=plane["plane"]):
                    self.assertLessEqual(bd_rate(plane, "klt-rate"), 0.1)
        photographs = [p for p in PICTURES if p.parent.name == "photo" and "16bit" not in p.name]
        self.assertLessEqual(np.mean([bd_rate(files[p], "klt-block") for p in photographs]), -1.5)

    def test_a_verdict_on_a_chroma_plane_is_steady(self):
        plane = np.frombuffer((MEDIA / "photo/kodim03.y4m").read_bytes()[-384 * 256 :], "u1").reshape(256, 384)
        padded = [np.pad(plane, ((0, 8), (0, 0)), constant_values=level) for level in (161, 163, 165, 167)]
        for planes, spread in (padded, 0.15), ([plane, plane[8:], plane[:-8], plane[:, 8:], plane[:-1, :-3]], 0.3):
            files = self.compare(*(self.write(f"{i}.y4m", y4m([[each]])) for i, each in enumerate(planes)))["files"]
            for curve in "klt-correlation", "klt-rate", "klt-block":
                self.assertLess(np.ptp([bd_rate(file, curve) for file in files]), spread)
            self.assertAlmostEqual(bd_rate(files[0], "klt-correlation"), -0.4, delta=0.2)

    def test_savings_on_frame_differences(self):
        file = self.compare(MEDIA / "video/two_people.y4m", "--difference")["files"][0]
        self.assertLessEqual(bd_rate(file, "klt-rate"), 0.1)
        self.assertLessEqual(bd_rate(file, "klt-block"), -3.5)


unittest.main()
