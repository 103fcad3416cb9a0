"""The scripts of pipelines/, with FFmpeg to read what they write."""
import os
import re
import socket
import time
import unittest
from pathlib import Path

import numpy as np

from workspace import FRAMES, HEIGHT, PIPELINES, WIDTH, Workspace

AWKWARD = "it's \"a\" ! fakesink \\ $(touch x) ф%d"


def luma(frames, width=WIDTH):
    planes = np.frombuffer(frames, np.uint8).reshape(-1, HEIGHT * 3 // 2, width)
    return planes[:, :HEIGHT].astype(float)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.05)


class Scripts(Workspace):
    def script(self, name, *arguments):
        return self.output(PIPELINES / f"{name}.sh", *arguments)

    def test_each_script_has_a_usage_line(self):
        for script in PIPELINES.glob("*.sh"):
            self.assertRegex(self.output(script, "--help"), rf"\AUsage: {script.name} \[")

    def test_roundtrip_prints_rho_and_the_verdict(self):
        for operands in [], [self.make_sound(f"-{AWKWARD}.wav")]:
            report = self.script("roundtrip", *operands)
            self.assertRegex(report, r"(?s)rho.*0\.\d+.*identical")
            self.assertNotIn("not identical", report)

    def test_quantize_puts_the_original_beside_a_coarser_picture(self):
        clip = self.make_clip()
        self.script("quantize", clip, "step=40")
        both = luma(self.frames("quantize.mkv"), 2 * WIDTH)
        original = luma(self.frames(clip))
        np.testing.assert_array_equal(both[:, :, :WIDTH], original)
        error = np.sqrt(np.mean((both[:, :, WIDTH:] - original) ** 2))
        self.assertTrue(2 < error < 40 * 2 / 3, error)

    def test_view_draws_video_and_sound(self):
        self.script("view", self.make_clip())
        self.script("view", "-o", "sound.mkv", self.make_sound())
        self.assertEqual(len(luma(self.frames("view.mkv"))), FRAMES)
        for name in "view.mkv", "sound.mkv":
            self.assertGreater(len(set(self.frames(name))), 16)

    def test_sweep_moves_rho_from_one_end_to_the_other(self):
        clip = self.make_clip()
        rhos = [float(rho) for rho in re.findall(r"rho (\S+)", self.script("sweep", clip))]
        np.testing.assert_allclose(rhos, 1 - np.arange(FRAMES) / 3, atol=1e-3)
        errors = np.square(luma(self.frames("sweep.mkv")) - luma(self.frames(clip))).mean(axis=(1, 2))
        self.assertLess(errors[0], errors[-1])

    def test_record_plays_back_its_input_whatever_the_names(self):
        clip = self.make_clip(f"{AWKWARD}.y4m")
        self.script("record", "-o", f"{AWKWARD}.mkv", clip, "block-width=16")
        self.assertEqual(self.frames(f"{AWKWARD}.mkv"), self.frames(clip))
        self.assertEqual({path.name for path in self.folder.iterdir()},
                         {AWKWARD + suffix for suffix in (".y4m", ".arklt", ".mkv")})

    def assert_near(self, played, clip):
        error = np.sqrt(np.mean((luma(self.frames(played)) - luma(self.frames(clip))) ** 2))
        self.assertTrue(0 < error < 4, error)

    def test_record_compresses_on_request(self):
        clip = self.make_clip()
        self.script("record", "-c", clip, "step=6")
        self.assert_near("record.mkv", clip)
        self.assertLess((self.folder / "record.arklt").stat().st_size, len(self.frames(clip)) / 2)

    def test_record_takes_sound(self):
        sound = self.make_sound()
        self.script("record", sound)
        self.assertEqual(self.samples("record.wav"), self.samples(sound))

    def transmit(self, *arguments):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        receiver = self.start(PIPELINES / "receive.sh", "-p", str(port))
        wait_until(lambda: f"0100007F:{port:04X} 00000000:0000 0A" in Path("/proc/net/tcp").read_text())
        self.script("send", "-p", str(port), *arguments)
        self.finish(receiver)

    def test_the_receiver_gets_what_the_sender_read(self):
        clip = self.make_clip()
        self.transmit(clip)
        self.assertEqual(self.frames("receive.mkv"), self.frames(clip))
        self.transmit("-c", clip, "step=6")
        self.assert_near("receive.mkv", clip)

    def test_audio_returns_exactly_from_large_blocks(self):
        sound = self.make_sound()
        self.script("audio", sound)
        self.assertEqual(self.samples("audio.wav"), self.samples(sound))

    def test_without_media_a_clip_is_generated(self):
        self.script("record")
        self.assertEqual(len(self.frames("record.mkv")), 90 * 320 * 240 * 3 // 2)

    def test_a_display_gets_a_window_in_place_of_a_file(self):
        picture = "picture.png"
        self.ffmpeg("-i", self.make_clip(), "-frames:v", "1", picture)
        # By default the server resets whenever xwininfo leaves, and drops a client that is connecting.
        server = self.start("Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset")
        self.environment["DISPLAY"] = ":" + server.stdout.readline().decode().strip()
        viewer = self.start(PIPELINES / "quantize.sh", picture)
        size = f" {2 * WIDTH}x{HEIGHT}+"
        wait_until(lambda: viewer.poll() is not None or size in self.output("xwininfo", "-root", "-tree"))
        if viewer.poll() is not None:
            self.fail(f"a still picture must stay on show: {viewer.communicate()[1]}")
        self.assertFalse((self.folder / "quantize.mkv").exists())

    def test_bad_arguments_are_named_and_no_file_is_harmed(self):
        sound = self.make_sound()
        before = (self.folder / sound).read_bytes()
        for script, arguments, status, words in [
            ("view", ["absent.mp4"], 1, "'absent.mp4'"),
            ("quantize", [sound], 1, "no video in 'talk.wav'"),
            ("audio", ["-o", sound, sound], 1, "is the input"),
            ("audio", ["--loud"], 2, "no option --loud"),
            ("audio", ["-o"], 2, "-o needs a value"),
            ("audio", [sound, "rho=1 ! fakesink"], 2, "malformed"),
            ("audio", [sound, "colour=red"], 1, "colour"),
            ("send", ["-p", "70000"], 2, "'70000'"),
        ]:
            with self.subTest(arguments):
                self.assertIn(words, self.errors(PIPELINES / f"{script}.sh", *arguments, status=status))
        self.assertEqual(os.listdir(self.folder), [sound])
        self.assertEqual((self.folder / sound).read_bytes(), before)


unittest.main()
