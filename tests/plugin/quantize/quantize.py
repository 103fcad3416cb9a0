"""arklt-quantize against NumPy and FFmpeg's psnr filter."""
import re
import subprocess
import unittest

import gi
import numpy as np

from player import SINK, Gst, Player, parsed, run
from streams import FIXTURES, MS, clip, gray_caps, packet, read_packets, saved

gi.require_version("GstController", "1.0")
from gi.repository import GstController

BLOCKS = np.random.default_rng(4).laplace(0, 20, (6, 5, 8, 8)).astype("f4")


def entropy(symbols):
    counts = np.unique(symbols, return_counts=True, axis=0)[1]
    return -np.sum(counts * np.log2(counts / counts.sum()))


def levels(blocks, step, rounding=1 / 3):
    return np.sign(blocks) * np.floor(np.abs(blocks.astype("f8")) / step + rounding) + 0.0


def array(message, field):
    text = re.search(rf" {field}=\(double\)<(.*?)>", message.to_string())[1]
    return list(map(float, text.split(",")))


def quantized(properties, path=None):
    path = path or saved(packet(BLOCKS, gray_caps(40, 48), rho=(0.95, 0.5)))
    played = run(f"{parsed(path)} ! arklt-quantize {properties}")
    return list(read_packets(saved(played.data(), "quantized.arklt"))), played.messages


class Quantize(unittest.TestCase):
    def test_coefficients_follow_the_formula(self):
        for properties, expected in [("", 8 * levels(BLOCKS, 8)), ("step=0", BLOCKS),
                                     ("step=2.5 rounding=0.5", 2.5 * levels(BLOCKS, 2.5, 0.5))]:
            np.testing.assert_array_equal(quantized(properties)[0][0][0][0], expected)

    def test_keep_leaves_the_modes_of_highest_model_variance(self):
        lags = np.abs(np.subtract.outer(range(8), range(8)))
        variances = np.outer(*(np.linalg.eigvalsh(rho ** lags)[::-1] for rho in (0.5, 0.95)))
        kept = variances >= np.sort(variances.ravel())[-10]
        np.testing.assert_array_equal(quantized("step=0 keep=10")[0][0][0][0], BLOCKS * kept)

    def test_the_message_has_the_entropy_and_psnr_of_each_plane(self):
        for name, samples, peak in [("video", [[160, 40, 40]] * 2, 255), ("palette", [[1024]], 255),
                                    ("audio", [[64, 64], [36, 36]], 65535)]:
            path = FIXTURES / f"{name}.arklt"
            messages = quantized("step=12", path)[1]
            self.assertEqual([message.get_name() for message in messages],
                             ["arklt-rate"] * len(samples))
            for message, planes, counts in zip(messages, read_packets(path), samples):
                bits, psnr = [], []
                for blocks, *_, rho in planes:
                    level = levels(blocks, 12)
                    bits.append(sum(map(entropy, level.reshape(-1, 64).T))
                                + entropy(rho.reshape(-1, 2)))
                    psnr.append(10 * np.log10(peak**2 / np.mean((blocks - 12 * level) ** 2)))
                np.testing.assert_allclose(array(message, "bits"), bits, atol=1e-6)
                np.testing.assert_allclose(array(message, "bits-per-sample"),
                                           np.divide(bits, counts), atol=1e-6)
                np.testing.assert_allclose(array(message, "psnr"), psnr, atol=1e-3)

    def test_messages_can_be_switched_off(self):
        planes, messages = quantized("post-messages=false")
        self.assertEqual(messages, [])
        np.testing.assert_array_equal(planes[0][0][0], 8 * levels(BLOCKS, 8))

    def test_the_psnr_is_that_of_ffmpeg_on_the_output(self):
        noise = np.random.default_rng(5).normal(0, 1, 128 * 96 * 3 // 2 + 4)
        signal = np.convolve(noise, np.ones(5), "valid")
        for raw, pixels, scale, kind in [("i420", "yuv420p", 1, "u1"),
                                         ("i420-10le", "yuv420p10le", 4, "<u2")]:
            original = saved((scale * (128 + 10 * signal)).astype(kind).tobytes(), "original.yuv")
            played = run(f"filesrc location={original} ! rawvideoparse format={raw} width=128 "
                         f"height=96 ! arklt-forward post-messages=false "
                         f"! arklt-quantize step={16 * scale} ! arklt-inverse")
            reading = ["-f", "rawvideo", "-pix_fmt", pixels, "-s", "128x96", "-i"]
            log = subprocess.run(["ffmpeg", "-nostdin", *reading, saved(played.data(), "coded.yuv"),
                                  *reading, original, "-lavfi", "psnr", "-f", "null", "-"],
                                 capture_output=True, text=True, check=True).stderr
            theirs = list(map(float, re.search(r"PSNR y:(\S+) u:(\S+) v:(\S+)", log).groups()))
            np.testing.assert_allclose(array(played.messages[0], "psnr"), theirs, atol=0.05)

    def test_the_step_follows_a_controller(self):
        path = saved(b"".join(clip([100] * 4)))
        with Player(f"{parsed(path)} ! arklt-quantize name=it ! arklt-inverse ! {SINK}") as player:
            source = GstController.InterpolationControlSource(mode="linear")
            source.set(0, 80)
            source.set(120 * MS, 560)
            player["it"].add_control_binding(
                GstController.DirectControlBinding.new_absolute(player["it"], "step", source))
            self.assertEqual(player.play().values(), [100, 90, 100, 70])
            self.assertEqual([(message.get_value("stream-time"), round(message.get_value("step")))
                              for message in player.messages],
                             [(40 * MS * i, 80 + 160 * i) for i in range(4)])

    def test_a_packet_that_straddles_the_start_of_a_seek_is_controlled_too(self):
        path = saved(b"".join(clip([100] * 4)))
        with Player(f"{parsed(path)} ! arklt-quantize name=it ! arklt-inverse ! {SINK}") as player:
            source = GstController.InterpolationControlSource(mode="none")
            source.set(0, 80)
            source.set(80 * MS, 560)
            player["it"].add_control_binding(
                GstController.DirectControlBinding.new_absolute(player["it"], "step", source))
            player.seek(90 * MS)
            self.assertEqual(player.play().values(), [70, 70])

    def test_a_shared_packet_is_not_changed(self):
        data = packet(BLOCKS, gray_caps(40, 48))
        self.assertEqual(run(f"{parsed(saved(data))} ! tee name=both ! queue ! arklt-quantize "
                             "! fakesink both. ! queue").data(), data)

    def test_the_block_size_may_change(self):
        other = BLOCKS.reshape(3, 10, 16, 4)
        path = saved(packet(BLOCKS, gray_caps(40, 48)) + packet(other, gray_caps(40, 48)))
        np.testing.assert_array_equal(quantized("", path)[0][1][0][0], 8 * levels(other, 8))

    def test_a_gap_stays_a_gap(self):
        path = saved(packet(BLOCKS, gray_caps(40, 48), flags=4))
        played = run(f"{parsed(path)} ! arklt-quantize")
        self.assertTrue(played.outputs[0].flags & Gst.BufferFlags.GAP)


unittest.main()
