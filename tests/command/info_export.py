"""arklt info and arklt export."""
import json
import os
import subprocess
import unittest

import numpy as np

import reference
from streams import (FIXTURES, FOLDER, MS, START, clip, frame, gray_caps, packet, patched,
                     read_packets, saved)

OUT = FOLDER / "it's \"ü\".npy"


def arklt(*arguments, **options):
    done = subprocess.run([os.environ["ARKLT_COMMAND"], *map(str, arguments)], capture_output=True,
                          timeout=60, **options)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def launch(pipeline):
    subprocess.run(["gst-launch-1.0", "-q", "--no-fault", *pipeline.split()], check=True, timeout=60)


class Command(unittest.TestCase):
    def setUp(self):
        OUT.unlink(missing_ok=True)

    def assert_fails(self, status, words, *arguments):
        result = arklt(*arguments)
        self.assertEqual(result[0], status)
        self.assertIn(words, result[2])
        return result[1]

    def test_info_gives_the_fields_of_each_packet_as_json(self):
        caps = gray_caps(12, 4) + ', note="a\\"\n\x1b"'
        first = packet(np.zeros((2, 3, 2, 4)), caps, pts=5, duration=7, flags=START | 512,
                       rho=(0.1 + 0.2, -1), offset=1 / 3)
        status, text, _ = arklt("info", "--json", "-", input=first + frame(1))
        packets = json.loads(text)["packets"]
        self.assertEqual((status, len(packets), packets[1]["pts"]), (0, 2, None))
        self.assertEqual(packets[0], {
            "position": 0, "size": len(first), "pts": 5, "duration": 7, "caps": caps,
            "flags": ["start", "top-field-first"], "payload": "float32", "block_width": 4,
            "block_height": 2, "planes": [{"width": 12, "height": 4, "depth": 8, "offset": 1 / 3,
                                           "rho_horizontal": 0.1 + 0.2, "rho_vertical": -1}]})

    def test_info_gives_palettes_and_sample_counts(self):
        def packets(name):
            return json.loads(arklt("info", FIXTURES / f"{name}.arklt", "--json")[1])["packets"]
        self.assertEqual(packets("palette")[0]["planes"][0]["palette"], [1, 0.9, 0.6, 0])
        self.assertEqual([each["samples"] for each in packets("audio")], [64, 36])

    def test_info_prints_text(self):
        data = frame(0, pts=1500 * MS, flags=START, rho=(0.5, -0.25), offset=3)
        self.assertEqual(arklt("info", saved(data)), (0, f"""{gray_caps(16, 16)}
packet 0: 8x8 blocks of float32, pts 1.500000000 s, start
  plane 0: 16x16, offset 3, rho 0.5 horizontal, -0.25 vertical
1 packet, {len(data)} bytes
""", ""))

    def test_info_prints_palettes_and_sample_counts_as_text(self):
        self.assertRegex(arklt("info", FIXTURES / "palette.arklt")[1],
                         r"rho for each block from( -?[\d.]+){2,}\n")
        sound = packet(np.zeros((1, 1, 8, 8)), "audio/x-raw", 61)
        self.assertIn("blocks of float32, 61 samples\n", arklt("info", saved(sound))[1])

    def test_export_gives_the_arrays_of_the_manuals_reader(self):
        for name, plane in ("video", 0), ("video", 2), ("audio", 1), ("float64", 0), ("palette", 0):
            path = FIXTURES / f"{name}.arklt"
            blocks = [planes[plane][0] for planes in read_packets(path)]
            for options, expected in [([], np.concatenate(blocks)),
                                      (["--packet", len(blocks) - 1], blocks[-1])]:
                self.assertEqual(arklt("export", path, "--plane", plane, *options, "-o", OUT)[0], 0)
                np.testing.assert_array_equal(np.load(OUT), expected, strict=True)

    def test_a_damaged_file_gives_its_whole_packets_and_a_failure(self):
        packets = clip(range(4), 256)
        packets[1] = patched(packets[1], 70, "B", 1, sealed=False)
        path = saved(b"".join(packets)[:-1])
        text = self.assert_fails(1, "damaged", "info", path, "--json")
        self.assertEqual([each["pts"] for each in json.loads(text)["packets"]], [0, 80 * MS])
        self.assert_fails(1, "truncated", "export", path, "-o", OUT)
        self.assertEqual(list(np.load(OUT)[::32, 0, 0, 0]), [0, 16])

    def coded(self, properties, planes):
        """Gray frames of 64x48, through arklt-encode."""
        raw = saved(np.array(planes, "u1").tobytes(), "planes.raw")
        launch(f"filesrc location={raw} ! rawvideoparse format=gray8 width=64 height=48 ! "
               f"arklt-encode {properties} ! filesink location={FOLDER}/coded.arklt")
        return (FOLDER / "coded.arklt").read_bytes()

    def test_info_describes_coded_packets_among_float_ones(self):
        data = self.coded("step=6 rho=0.9", [reference.picture(1, 64, 48)])
        status, text, _ = arklt("info", "--json", "-", input=data + frame(0) + data)
        packets = json.loads(text)["packets"]
        self.assertEqual((status, [each["payload"] for each in packets]), (0, ["coded", "float32", "coded"]))
        self.assertEqual([packets[2][key] for key in ("position", "size", "step", "slices", "damaged_slices")],
                         [len(data + frame(0)), len(data), 6, 1, 0])
        self.assertEqual(packets[0]["planes"][0]["rho_vertical"], 0.9)
        self.assertIn(f"coded levels, step 6, {len(data)} bytes in 1 slice,", arklt("info", saved(data))[1])

    def test_export_gives_the_levels_and_the_coefficients_of_coded_packets(self):
        planes = [reference.picture(seed, 64, 48) for seed in (1, 2)]
        path = saved(self.coded("step=6 rho=1 effort=fast", planes))
        packet = json.loads(arklt("info", "--json", path)[1])["packets"][0]
        blocks = reference.to_blocks(np.vstack(planes) - packet["planes"][0]["offset"], 8, 8)
        exact = (reference.dct(8) @ blocks @ reference.dct(8).T).reshape(12, 8, 8, 8)
        self.assertEqual(arklt("export", path, "-o", OUT)[0], 0)
        coefficients = np.load(OUT)
        self.assertLess(np.abs(coefficients - exact).max(), 6)
        self.assertEqual(arklt("export", path, "--levels", "-o", OUT)[0], 0)
        levels = np.load(OUT)
        self.assertEqual((levels.dtype, coefficients.dtype), (np.int64, np.float32))
        np.testing.assert_allclose(levels * 6, coefficients, atol=1e-3)
        self.assert_fails(1, "no levels", "export", saved(frame(0)), "--levels", "-o", OUT)

    def test_export_picks_a_plane_of_a_coded_packet(self):
        launch("videotestsrc num-buffers=1 pattern=blue ! video/x-raw,format=I420,width=32,height=16 ! "
               f"arklt-encode step=1 rho=1 ! filesink location={FOLDER}/blue.arklt")
        for options in [], ["--levels"]:
            for plane, sample in (1, 240), (2, 110):
                self.assertEqual(arklt("export", FOLDER / "blue.arklt", "--plane", plane, *options, "-o", OUT)[0], 0)
                np.testing.assert_allclose(np.load(OUT)[..., 0, 0], np.full((1, 2), 8 * (sample - 128)), atol=1e-2)

    def test_export_gives_the_levels_of_coded_audio(self):
        samples = np.rint(9000 * np.sin(np.arange(64) / 5))
        raw = saved(samples.astype("<i2").tobytes(), "audio.raw")
        launch(f"filesrc location={raw} ! rawaudioparse num-channels=1 ! arklt-encode step=3 rho=1 "
               f"block-width=64 block-height=1 ! filesink location={FOLDER}/audio.arklt")
        self.assertEqual(arklt("export", FOLDER / "audio.arklt", "--levels", "-o", OUT)[0], 0)
        np.testing.assert_allclose(np.load(OUT).ravel(), reference.dct(64) @ samples / 3, atol=1)

    def test_a_damaged_slice_is_named_and_exported_as_zeros(self):
        data = self.coded("", [reference.picture(1, 64, 48)])
        path = saved(data[:-20] + bytes([data[-20] ^ 1]) + data[-19:] + data)
        packets = json.loads(self.assert_fails(1, "slice", "info", path, "--json"))["packets"]
        self.assertEqual([each["damaged_slices"] for each in packets], [1, 0])
        self.assert_fails(1, "slice", "export", path, "--levels", "-o", OUT)
        self.assertEqual([half.any() for half in np.split(np.load(OUT), 2)], [False, True])

    def test_what_cannot_be_read_is_named(self):
        huge = saved(b"", "huge")
        os.truncate(huge, 2**40)
        for path, words in [(FOLDER / "absent", "No such file"), (FOLDER, "directory"),
                            (saved(b"", "empty"), "empty"), (huge, "not an arklt packet"),
                            (saved(patched(frame(0), 12, "H", 3), "new"), "version 3 is newer"),
                            (saved(patched(frame(0), 20, "I", 2**31), "big"), "limit")]:
            self.assertEqual(self.assert_fails(1, words, "info", path, "--json"), "")
            self.assert_fails(1, words, "export", path, "-o", OUT)
            self.assertFalse(OUT.exists())

    def test_a_failed_export_leaves_the_output_as_it_was(self):
        path = saved(frame(0) + frame(0, 32))
        OUT.write_text("earlier")
        for options, words in [([], "--packet"), (["--packet", 2], "--packet 2 is above 1"),
                               (["--plane", 1], "--plane 1 is above 0")]:
            self.assert_fails(1, words, "export", path, *options, "-o", OUT)
            self.assertEqual([file.read_text() for file in FOLDER.glob("*.npy*")], ["earlier"])
        self.assert_fails(1, "cannot write", "export", path, "-o", FOLDER / "absent/out.npy")
        self.assert_fails(1, "not a regular file", "export", path, "-o", FOLDER)
        self.assert_fails(1, "is the input", "export", path, "--packet", 0, "-o", path)

    def test_wrong_usage_has_its_own_status(self):
        for arguments in (["info"], ["info", "a", "--what"], ["export", "a"],
                          ["export", "a", "-o", OUT, "--packet", -1],
                          ["export", "a", "-o", OUT, "--plane", -1]):
            self.assert_fails(2, f"arklt {arguments[0]}: ", *arguments)


unittest.main()
