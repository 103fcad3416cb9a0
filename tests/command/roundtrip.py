"""arklt roundtrip."""

import os
import re
import unittest

import numpy as np

import reference
from workbench import Workbench, y4m, yuv

SAME = "identical: the same samples, sample count and timestamps"


class Roundtrips(Workbench):
    def test_the_generated_clip_needs_no_plugin_path(self):
        environment = {key: value for key, value in os.environ.items() if key != "GST_PLUGIN_PATH"}
        environment["GST_REGISTRY"] += ".plain"
        printed = self.arklt("roundtrip", env=environment).stdout
        self.assertIn("640x360 I420, 30 frames", printed)
        self.assertIn(SAME, printed)

    def test_the_rho_of_the_source_is_printed(self):
        plane = reference.picture(1, 256, 256, rho_horizontal=0.8, rho_vertical=0.3)
        printed = self.arklt("roundtrip", self.write("a.y4m", y4m([[plane]]))).stdout
        found = re.search(r"rho of Y: (\S+) horizontal, (\S+) vertical", printed).groups()
        np.testing.assert_allclose(list(map(float, found)), [0.8, 0.3], atol=0.03)

    def test_y4m_with_and_without_a_format_in_gstreamer(self):
        for fields, depth, shifts, count, described, streams in (
            ("C420 It", 8, (1, 1), 3, "I420", 1),
            ("C411 Im", 8, (2, 0), 3, "Y41B", 1),
            ("C422p12", 12, (1, 0), 3, "I422_12LE", 1),
            ("Cmono10", 10, (0, 0), 1, "gray10le", 1),
            ("C422p16", 16, (1, 0), 3, "yuv422p16le", 3),
        ):
            frames = [yuv(seed, 17, 9, depth, shifts)[:count] for seed in range(3)]
            printed = self.arklt("roundtrip", self.write("a.y4m", y4m(frames, fields, depth))).stdout
            self.assertEqual(printed.count(f"17x9 {described}, 3 frames"), streams)
            self.assertEqual(printed.count(SAME), streams)

    def test_both_streams_of_a_clip_with_sound(self):
        sources = "-f lavfi -i testsrc2=s=96x64:d=1:r=10 -f lavfi -i sine=d=1"
        self.ffmpeg(f"{sources} -ac 2 a.mp4 -c:a pcm_s16le a.mkv")
        printed = self.arklt("roundtrip", "a.mp4").stdout
        self.assertRegex(printed, r"video: 96x64 I420, 10 frames\n(  rho .*\n){3}  " + SAME)
        self.assertRegex(printed, r"2 channels.*\n(  rho .*\n){2}  identical within 1e-06 of full")
        printed = self.arklt("roundtrip", "a.mkv").stdout
        self.assertRegex(printed, r"S16LE, 1 channel, 44100 samples\n  rho .*\n  " + SAME)

    def test_properties_reach_the_elements(self):
        name = self.gray()
        printed = self.arklt("roundtrip", name, "--forward", "rho=-0.25").stdout
        self.assertIn("-0.2500 horizontal, -0.2500 vertical", printed)
        options = "--forward rho-mode=block --forward palette=<1.0,0.5> --inverse n-threads=2"
        self.assertIn("from the palette", self.arklt("roundtrip", name, *options.split()).stdout)

    def test_a_mismatched_inverse_is_reported_with_status_1(self):
        channel = reference.field(1, 999, 1)[0] / 8
        self.ffmpeg("-f f64le -i - -c:a pcm_f32le float.wav", channel.tobytes())
        for name in (self.gray(), self.wav("a.wav", [32768 * channel]), "float.wav"):
            done = self.arklt("roundtrip", name, "--forward", "rho=0.9", "--inverse", "rho=0.8", status=1)
            self.assertRegex(done.stdout, r"DIFFERENT: \d+ samples differ, by up to")
            self.assertNotIn("identical", done.stdout)

    def test_an_error_of_the_elements_is_passed_on(self):
        done = self.arklt("roundtrip", self.gray(), "--forward", "block-width=128", status=1)
        self.assertIn("block-width 128", done.stderr)


unittest.main()
