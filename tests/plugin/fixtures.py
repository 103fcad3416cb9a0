"""The files of format version 1 open whole: in the plugin, and by the Python in docs/packets.md.

The files never change. Each was recorded by arklt-forward from the samples below."""
import unittest

import numpy as np

from player import run
from streams import FIXTURES, invert, read_packets


def pattern(count, modulus):
    return (np.arange(count) ** 2 // 7 + 3 * np.arange(count)) % modulus


RIPPLE = np.tile([206, 206, 128, 50, 50, 128, 206, 206], 64)
SAMPLES = {
    "video": pattern(2 * 16 * 10 * 3 // 2, 256).astype("u1"),  # I420, 16x10, two frames
    "audio": (pattern(2 * 100, 60000) * 11 % 60000 - 30000).astype("<i2"),  # stereo, 100 samples
    "float64": (pattern(40, 997) * 4_000_037 - 2**31).astype("<i4"),  # S32, blocks of 20x1
    "palette": np.hstack([RIPPLE, [30] * 256, [226] * 256]).astype("u1"),  # GRAY8, 32x32
}


def planes_of(name):
    return [[np.rint(invert(plane)).ravel() for plane in packet]
            for packet in read_packets(FIXTURES / f"{name}.arklt")]


class Fixtures(unittest.TestCase):
    def test_the_plugin_returns_the_samples(self):
        for name, samples in SAMPLES.items():
            with self.subTest(name):
                played = run(f"filesrc location={FIXTURES / name}.arklt ! decodebin")
                self.assertEqual(played.data(), samples.tobytes())

    def test_the_manuals_reader_and_an_eigensolver_return_the_samples(self):
        for name in "video", "float64", "palette":
            with self.subTest(name):
                samples = np.concatenate(sum(planes_of(name), []))
                np.testing.assert_array_equal(samples[:len(SAMPLES[name])], SAMPLES[name])
        channels = np.hstack(planes_of("audio"))
        np.testing.assert_array_equal(channels.T[:100].ravel(), SAMPLES["audio"])

    def test_each_is_of_its_kind(self):
        first = {name: next(read_packets(FIXTURES / f"{name}.arklt"))[0] for name in SAMPLES}
        self.assertEqual([name for name in first if first[name][0].dtype == "f8"], ["float64"])
        self.assertGreater(len(np.unique(first["palette"][4].reshape(-1, 2), axis=0)), 1)


if __name__ == "__main__":
    unittest.main()
