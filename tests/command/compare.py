"""The figures of arklt compare against NumPy's."""

import itertools
import unittest

import numpy as np

import reference
from workbench import Workbench, planes_of, y4m, yuv

BYTE = (0, 255)
CURVES = ["dct", "dst7", "klt-correlation", "klt-rate", "klt-block"]


def matrices(curve, width=8, height=8):
    return {
        "horizontal": reference.klt(width, curve["rho_horizontal"]),
        "vertical": reference.klt(height, curve["rho_vertical"]),
    }


def pairs(curve):
    return [(point["bits_per_sample"], point["psnr"]) for point in curve["points"]]


def audio(seed, count, scale):
    white = np.random.default_rng(seed).standard_normal(count + 63)
    return scale * np.convolve(white, 0.9 ** np.arange(64), "valid")


class Figures(Workbench):
    def test_every_fixed_transform_at_several_block_sizes(self):
        plane = reference.picture(1, 123, 85, rho_horizontal=0.85, rho_vertical=0.5)
        name = self.write("a.y4m", y4m([[plane]]))
        for size, width, height in (("8", 8, 8), ("4", 4, 4), ("16x5", 16, 5), ("7x1", 7, 1)):
            with self.subTest(size):
                curves = self.compare(name, "--block-size", size)["files"][0]["curves"]
                self.assertEqual(list(curves), CURVES)
                for kind, design in (("dct", reference.dct), ("dst7", reference.dst7)):
                    both = {"horizontal": design(width), "vertical": design(height)}
                    self.check_curve(curves[kind], [plane], BYTE, **both)
                for curve in (curves["klt-correlation"], curves["klt-rate"]):
                    self.check_curve(curve, [plane], BYTE, **matrices(curve, width, height))
                for curve in curves.values():
                    expected = reference.bd_rate(pairs(curves["dct"]), pairs(curve))
                    self.assertAlmostEqual(curve["bd_rate_percent"], expected, 8)

    def test_the_klt_finds_rho_and_wins_on_its_own_source(self):
        plane = reference.picture(2, 256, 256, rho_horizontal=0.7, rho_vertical=0.4)
        curves = self.compare(self.write("a.y4m", y4m([[plane]])))["files"][0]["curves"]
        self.assertAlmostEqual(curves["klt-correlation"]["rho_horizontal"], 0.7, delta=0.02)
        self.assertAlmostEqual(curves["klt-correlation"]["rho_vertical"], 0.4, delta=0.02)
        self.assertLess(curves["klt-correlation"]["bd_rate_percent"], 0)
        self.assertLess(curves["klt-rate"]["bd_rate_percent"], 0)

    def test_rho_adds_a_fixed_curve_and_changes_no_other(self):
        plane = reference.picture(3, 96, 64)
        name = self.write("a.y4m", y4m([[plane]]))
        plain = self.compare(name)["files"][0]["curves"]
        for text, pair in ("0.95", (0.95, 0.95)), ("-0.5,1", (-0.5, 1)):
            result = self.compare(name, "--rho", text)
            curves = result["files"][0]["curves"]
            fixed = curves.pop("klt-fixed")
            self.assertEqual((fixed["rho_horizontal"], fixed["rho_vertical"], curves), (*pair, plain))
            self.check_curve(fixed, [plane], BYTE, **matrices(fixed))
            self.assertEqual(result["mean"]["curves"]["klt-fixed"], fixed)

    def test_a_palette_of_one_is_that_klt(self):
        plane = reference.picture(3, 96, 64)
        file = self.compare(self.write("a.y4m", y4m([[plane]])), "--palette", "0.6")["files"][0]
        both = {"horizontal": reference.klt(8, 0.6), "vertical": reference.klt(8, 0.6)}
        self.check_curve(file["curves"]["klt-block"], [plane], BYTE, **both)

    def element_coefficients(self, name, properties):
        self.launch(f"filesrc location={name} ! pnmdec ! arklt-forward {properties} ! filesink location=a.arklt")
        self.arklt("export", "a.arklt", "-o", "a.npy")
        return np.load(self.folder / "a.npy").reshape(-1, 8, 8)

    def test_klt_block_chooses_for_each_step_as_the_element_does_and_pays_for_the_map(self):
        halves = [reference.picture(4, 96, 128, rho_horizontal=r, rho_vertical=r) for r in (0.99, 0)]
        plane = np.hstack([halves[0], 96 + halves[1] // 4])
        # The element takes off the exact mean, so that is made a whole number.
        plane.flat[np.flatnonzero(plane)[: plane.sum() % plane.size]] -= 1
        name = self.write("a.pgm", b"P5 192 128 255\n" + plane.astype("u1").tobytes())
        palette = [reference.klt(8, rho) for rho in (1, 0.7, 0)]
        horizontal, vertical = map(np.array, zip(*itertools.product(palette, palette)))
        blocks = reference.to_blocks(plane - plane.mean(), 8, 8)
        candidates = vertical[:, None] @ blocks @ horizontal[:, None].swapaxes(-1, -2)
        file = self.compare(name, "--palette", "1,0.7,0", "--steps", "6,20")["files"][0]
        for point in file["curves"]["klt-block"]["points"]:
            step = point["step"]
            made = self.element_coefficients(
                name, f"rho-mode=block palette=<1.0,0.7,0.0> target-step={step}"
            )
            choices = np.abs(candidates - made).sum(axis=(2, 3)).argmin(axis=0)
            bits, psnr, _ = reference.code([plane], step, BYTE, horizontal[choices], vertical[choices])
            map_bits = reference.entropy(choices) / plane.size
            self.assertGreater(map_bits, 0.005)
            self.assertAlmostEqual(point["map_bits_per_sample"], map_bits, 6)
            self.assertAlmostEqual(point["bits_per_sample"], bits + map_bits, delta=0.001)
            self.assertAlmostEqual(point["psnr"], psnr, delta=0.01)

    def test_frames_limits_a_clip(self):
        frames = [yuv(seed, 64, 48) for seed in range(4)]
        name = self.write("a.y4m", y4m(frames, "C420"))
        self.check_planes(self.compare(name, "--frames", "3")["files"][0], frames[:3], 8)
        self.check_planes(self.compare(name, "--frames", "9")["files"][0], frames, 8)

    def test_differences_are_added_back_and_clamped(self):
        for depth in (8, 16):
            top = 2**depth - 1
            frames = [np.clip(3 * reference.picture(s, 64, 48, depth) - top, 0, top) for s in range(3)]
            name = self.write("a.y4m", y4m([[frame] for frame in frames], f"Cmono{depth}", depth))
            curve = self.compare(name, "--difference")["files"][0]["curves"]["dct"]
            self.assertEqual(curve["points"][0]["step"], 4 << (depth - 8))
            self.check_curve(curve, frames[1:], (0, top), predictions=frames[:-1])

    def test_track_follows_a_new_scene(self):
        scenes = [reference.picture(0, 128, 96, rho_horizontal=rho) for rho in (0.9,) * 6 + (0.2,) * 4]
        name = self.write("a.y4m", y4m([[scene] for scene in scenes]))
        whole, latest = (
            self.compare(name, "--steps", "8", *more)["files"][0]["curves"]["klt-correlation"]
            for more in ([], ["--track"])
        )
        self.assertGreater(whole["rho_horizontal"], 0.5)
        self.assertAlmostEqual(latest["rho_horizontal"], 0.2, delta=0.1)

    def test_audio_of_each_depth_in_tiles_and_in_lines(self):
        for size, block, width, height in ((2, "8", 8, 8), (3, "32x1", 32, 1), (4, "8", 8, 8)):
            half = 2 ** (8 * size - 1)
            channels = [np.rint(audio(seed, 9001, half / 16)) for seed in (1, 2)]
            file = self.compare(self.wav("a.wav", channels, size), "--block-size", block)["files"][0]
            self.assertEqual([p["plane"] for p in planes_of(file)], ["channel 1", "channel 2"])
            for plane, channel in zip(planes_of(file), channels):
                curves, span = plane["curves"], (-half, half - 1)
                both = {"horizontal": reference.dst7(width), "vertical": reference.dst7(height)}
                self.check_curve(curves["dst7"], [channel], span, **both)
                curve = curves["klt-correlation"]
                self.assertAlmostEqual(curve["rho_horizontal"], 0.9, delta=0.02)
                self.check_curve(curve, [channel], span, **matrices(curve, width, height))

    def test_long_audio_is_coded_in_frames_of_its_own(self):
        channel = np.rint(audio(3, 300000, 2000))
        name = self.wav("a.wav", [channel])
        frames = [channel[:262144], channel[262144:]]
        for more, expected in (([], frames), (["--frames", "1"], frames[:1])):
            curve = self.compare(name, "--steps", "500", *more)["files"][0]["curves"]["dct"]
            self.check_curve(curve, expected, (-32768, 32767))

    def test_the_mean_leaves_out_flat_files(self):
        flat = self.write("flat.y4m", y4m([[np.full((16, 16), 77)]]))
        result = self.compare(self.gray("a.y4m", 1), flat, self.gray("b.y4m", 2))
        self.assertEqual(result["mean"]["files"], 2)
        for kind in CURVES:
            a, _, b = (file["curves"][kind] for file in result["files"])
            mean = result["mean"]["curves"][kind]
            for figure in ("bd_rate_percent", "coding_gain_db"):
                self.assertAlmostEqual(mean[figure], (a[figure] + b[figure]) / 2)
            np.testing.assert_allclose(pairs(mean), np.mean([pairs(a), pairs(b)], axis=0))


unittest.main()
