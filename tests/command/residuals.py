"""The residuals of arklt compare against NumPy's, and the steadiness of its verdicts."""

import itertools
import unittest

import numpy as np

import reference
from workbench import Workbench, y4m

BYTE = (0, 255)


def motion(current, previous):
    """Full search on 16x16 blocks, for pictures that those fill."""
    padded = np.pad(previous, 16, "edge")
    vectors = sorted(itertools.product(range(-16, 17), repeat=2), key=lambda v: abs(v[0]) + abs(v[1]))
    prediction = np.empty_like(current)
    for y, x in itertools.product(*(range(0, side, 16) for side in current.shape)):
        blocks = np.array([padded[y + 16 + dy :, x + 16 + dx :][:16, :16] for dy, dx in vectors])
        errors = np.abs(blocks - current[y : y + 16, x : x + 16]).sum(axis=(1, 2))
        prediction[y : y + 16, x : x + 16] = blocks[errors.argmin()]
    return prediction


def intra_modes(above, left):
    """Both lines start at the corner. A direction is followed back to the line that it meets first."""
    y, x = np.mgrid[1:9, 1:9]
    yield np.full((8, 8), (above[1:9].sum() + left[1:9].sum()) / 16)
    yield ((8 - x) * left[y] + x * above[9] + (8 - y) * above[x] + y * left[9]) / 16
    for main, side, across, along, first in (above, left, x, y, -8), (left, above, y, x, -7):
        for slope in np.arange(first, 9) / 8:
            place = across + slope * along
            beside = np.interp(along + across / (slope or 1), range(17), side)
            yield np.where(place >= 0, np.interp(place, range(17), main), beside)


def intra(plane):
    prediction = np.full_like(plane, 128)
    for y, x in list(itertools.product(*(range(0, side, 8) for side in plane.shape)))[1:]:
        columns = np.clip(np.arange(x - 1, x + 16), 0, plane.shape[1] - 1)
        rows = np.clip(np.arange(y - 1, y + 16), 0, y + 7)
        above = plane[y - 1, columns] if y else np.full(17, plane[0, x - 1])
        left = plane[rows, x - 1] if x else np.full(17, plane[y - 1, 0])
        modes = np.array(list(intra_modes(above, left)))
        errors = np.abs(modes - plane[y : y + 8, x : x + 8]).sum(axis=(1, 2))
        prediction[y : y + 8, x : x + 8] = np.floor(modes[errors.argmin()] + 0.5 + 1e-9)
    return prediction


class Residuals(Workbench):
    def curves(self, frames, *options, depth=8):
        name = self.write("a.y4m", y4m([[frame] for frame in frames], f"Cmono{depth}", depth))
        return self.compare(name, *options)["files"][0]["curves"]

    def test_difference_and_none_are_the_same_under_both_names(self):
        frames = [reference.picture(seed, 64, 48) for seed in range(3)]
        self.assertEqual(self.curves(frames, "--residual", "difference"), self.curves(frames, "--difference"))
        self.assertEqual(self.curves(frames, "--residual", "none"), self.curves(frames))

    def test_every_curve_codes_what_full_search_leaves(self):
        scene = reference.picture(1, 128, 112)
        noise = np.random.default_rng(1).integers(-9, 10, (3, 64, 80))
        corners = (20, 20), (25, 9), (9, 25)
        frames = [np.clip(scene[y:, x:][:64, :80] + n, 0, 255) for (y, x), n in zip(corners, noise)]
        predictions = list(map(motion, frames[1:], frames))
        curves = self.curves(frames, "--residual", "motion", "--rho", "0.3", "--palette", "0.6")
        for name, matrix in (("dct", reference.dct(8)), ("dst7", reference.dst7(8)),
                             ("klt-fixed", reference.klt(8, 0.3)), ("klt-block", reference.klt(8, 0.6))):
            self.check_curve(curves[name], frames[1:], BYTE, horizontal=matrix, vertical=matrix, predictions=predictions)

    def test_a_pan_by_whole_samples_leaves_nothing(self):
        """The scene lies on a flat ground, so that nothing new enters. The edges cut blocks."""
        for depth, (dy, dx) in zip((8, 10, 16, 8), ((16, -16), (-16, 16), (3, 7), (-1, 0))):
            scene = np.pad(reference.picture(1, 61, 45, depth), 20, constant_values=1 << depth - 1)
            frames = [scene, np.roll(scene, (dy, dx), (0, 1))]
            self.assertIn("flat", self.curves(frames, "--residual", "motion", depth=depth)["dct"]["note"])
            self.assertGreater(self.curves(frames, "--difference", depth=depth)["dct"]["points"][0]["bits_per_sample"], 1)

    def test_deep_samples_are_matched_on_their_upper_8_bits(self):
        """The texture lies in the lowest of those bits, and two samples span the whole range."""
        for depth in 10, 16:
            scene = np.pad(np.random.default_rng(1).integers(0, 2, (40, 40)) << depth - 8, 20)
            scene[22, 22] = 2**depth - 1
            frames = [scene, np.roll(scene, (3, 5), (0, 1))]
            self.assertIn("flat", self.curves(frames, "--residual", "motion", depth=depth)["dct"].get("note", ""))

    def test_a_note_names_the_audio_that_is_left_out(self):
        self.ffmpeg(f"-i {self.gray()} -i {self.wav('a.wav', [np.arange(999)])} -c:v ffv1 -c:a flac a.mkv")
        file = self.compare("a.mkv", "--residual", "intra")["files"][0]
        self.assertEqual((file["notes"], file["other_planes"]), (["track 1 is left out: audio has no residual"], []))

    def test_intra_codes_what_the_best_mode_leaves(self):
        plane = reference.picture(2, 128, 96)
        curves = self.curves([plane], "--residual", "intra")
        for name, matrix in ("dct", reference.dct(8)), ("dst7", reference.dst7(8)):
            self.check_curve(curves[name], [plane], BYTE, horizontal=matrix, vertical=matrix, predictions=[intra(plane)])

    def test_intra_follows_stripes_at_any_block_size(self):
        y, x = np.mgrid[:197, :251]
        line = np.random.default_rng(1).integers(0, 256, 448)
        for stripes, size in (line[x], "8"), (line[y], "16x4"), (line[x - y + 197], "4"), (line[x], "5x1"):
            plain, predicted = (
                self.curves([stripes], "--block-size", size, "--steps", "8", "--residual", kind)["dct"]["points"][0]
                for kind in ("none", "intra")
            )
            self.assertLess(predicted["bits_per_sample"], plain["bits_per_sample"] / 3, size)

    def test_pictures_smaller_than_a_block(self):
        for kind, (width, height) in itertools.product(("motion", "intra"), ((1, 1), (3, 19), (19, 3))):
            frames = [reference.picture(seed, width, height) for seed in (1, 2)]
            point = self.curves(frames, "--residual", kind, "--steps", "0.01")["dct"]["points"][0]
            self.assertIsNone(point["psnr"], "so fine a step must be exact")


class Steadiness(Workbench):
    """The picture is like a chroma plane: smooth, with many flat blocks near its mean. Under a
    fractional offset, its verdicts spread by about 2 points."""

    plane = np.rint(133 + 12 * reference.field(1, 384, 256, 0.99, 0.99) + 3 * reference.field(9, 384, 256, 0.7, 0.7))
    plane[:96] = 133

    def spread(self, planes, *options):
        names = [self.write(f"{i}.y4m", y4m([[plane]])) for i, plane in enumerate(planes)]
        files = self.compare(*options, *names)["files"]
        kinds = "klt-correlation", "klt-rate", "klt-block"
        return max(np.ptp([file["curves"][kind]["bd_rate_percent"] for file in files]) for kind in kinds)

    def test_a_level_shift_changes_nothing(self):
        self.assertEqual(self.spread([self.plane + shift for shift in (0, -7, 1, 2)]), 0)

    def test_the_level_of_a_few_flat_rows_changes_little(self):
        planes = [np.pad(self.plane, ((0, 8), (0, 0)), constant_values=level) for level in range(135, 143)]
        self.assertLess(self.spread(planes), 0.8)
        self.assertLess(self.spread(planes, "--steps", "3,6,12,24"), 0.8)

    def test_a_small_crop_changes_little(self):
        self.assertLess(self.spread([self.plane, self.plane[8:], self.plane[:-8], self.plane[:, 8:], self.plane[:-1, :-3]]), 0.3)


unittest.main()
