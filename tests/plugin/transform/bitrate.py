"""arklt-encode's step, bitrate and arklt-rate messages."""
import unittest

import gi

from player import SINK, Gst, Player, attempt, run
from recordings import AUDIO, VIDEO
from streams import MS

gi.require_version("GstController", "1.0")
from gi.repository import GstController

PICTURES = "video/x-raw,format=I420,width=320,height=240,framerate=25/1"
SCENES = ["snow", "zone-plate kx2=20 ky2=20 kt=2", "smpte horizontal-speed=3", "pinwheel", "snow"]
MUSIC = ("audiotestsrc wave=pink-noise num-buffers=50 samplesperbuffer=1920 "
         "! audio/x-raw,format=S16LE,rate=48000,channels=2")


def with_cuts(encoder):
    """Two seconds of five scenes."""
    scenes = " ".join(f"videotestsrc num-buffers=10 pattern={scene} ! {PICTURES} ! cuts." for scene in SCENES)
    return Player(f"concat name=cuts ! identity single-segment=true ! {encoder} ! {SINK} {scenes}")


def kbits(outputs):
    return 8e6 * sum(len(output.data) for output in outputs) / sum(output.duration for output in outputs)


def rates(player):
    return [message for message in player.messages if message.has_name("arklt-rate")]


def entries(message, field):
    array = message.get_array(field)[1]
    return [array.get_nth(i) for i in range(array.n_values)]


def change_at(player, changes):
    """Sets the bitrate of the element named `it` just before the buffers with these times."""
    def watch(_, info):
        if (bitrate := changes.get(info.get_buffer().pts)) is not None:
            player["it"].set_property("bitrate", bitrate)
        return Gst.PadProbeReturn.OK
    player["it"].get_static_pad("sink").add_probe(Gst.PadProbeType.BUFFER, watch)


class Bitrate(unittest.TestCase):
    def test_two_seconds_with_scene_cuts_land_within_5_percent(self):
        for effort, bitrate in ("fast", 600), ("normal", 400), ("normal", 1200), ("best", 800):
            with self.subTest(effort, bitrate=bitrate), \
                    with_cuts(f"arklt-encode effort={effort} bitrate={bitrate}") as player:
                self.assertEqual((len(player.play().outputs), player.warnings), (50, []))
                self.assertAlmostEqual(kbits(player.outputs), bitrate, delta=0.05 * bitrate)

    def test_audio_lands_within_5_percent(self):
        for blocks, bitrate in ("", 128), ("", 600), ("block-width=1024 block-height=1", 96):
            with self.subTest(blocks, bitrate=bitrate):
                played = run(f"{MUSIC} ! arklt-encode {blocks} bitrate={bitrate}")
                self.assertAlmostEqual(kbits(played.outputs), bitrate, delta=0.05 * bitrate)

    def test_the_bitrate_may_change_while_playing(self):
        source = f"videotestsrc num-buffers=110 pattern=snow ! {PICTURES}"
        with Player(f"{source} ! arklt-encode name=it bitrate=3000 step=20 ! {SINK}") as player:
            change_at(player, {2000 * MS: 800, 4000 * MS: 0})
            outputs = player.play().outputs
            self.assertAlmostEqual(kbits(outputs[:50]), 3000, delta=150)
            self.assertAlmostEqual(kbits(outputs[50:100]), 800, delta=40)
            self.assertEqual({rate.get_value("step") for rate in rates(player)[100:]}, {20})

    def test_frames_without_durations_last_as_the_frame_rate_says(self):
        frames = run(f"videotestsrc num-buffers=20 pattern=snow ! {PICTURES.replace('25/1', '10/1')}")
        with Player(f"appsrc name=source caps={PICTURES.replace('25/1', '10/1')} format=time "
                    f"! arklt-encode bitrate=500 ! {SINK}").start() as player:
            for output in frames.outputs:
                player["source"].emit("push-buffer", Gst.Buffer.new_wrapped(output.data))
            player["source"].emit("end-of-stream")
            self.assertAlmostEqual(8 * len(player.wait().data()) / 2000, 500, delta=25)

    def test_a_rate_that_cannot_be_reached_gives_one_warning(self):
        for source in VIDEO, AUDIO:
            for bitrate in 1, 1_000_000:
                with self.subTest(source, bitrate=bitrate):
                    played = attempt(f"{source} ! arklt-encode bitrate={bitrate}")
                    self.assertEqual((played.errors, len(played.warnings)), ([], 1))
                    self.assertIn(f"bitrate {bitrate} kbit/s cannot be reached", played.warnings[0])
                    self.assertEqual(played.outputs[-1].pts + played.outputs[-1].duration, 2 * Gst.SECOND)

    def test_each_packet_posts_its_real_size(self):
        for source, samples in (VIDEO, 50 * 4608), (AUDIO, 2 * 88200):
            played = run(f"{source} ! arklt-encode step=5")
            sizes = [len(output.data) for output in played.outputs]
            self.assertEqual([(rate.get_value("bytes"), rate.get_value("timestamp"), rate.get_value("step"))
                              for rate in rates(played)],
                             [(size, pts, 5) for size, pts in zip(sizes, played.times())])
            self.assertEqual([entries(rate, "bits") for rate in rates(played)], [[8 * size] for size in sizes])
            self.assertAlmostEqual(sum(8 * size / entries(rate, "bits-per-sample")[0]
                                       for size, rate in zip(sizes, rates(played))), samples, places=3)
            self.assertEqual(run(f"{source} ! arklt-encode post-messages=false").messages, [])

    def test_the_step_follows_a_controller_and_leaves_rho_to_the_effort(self):
        with Player(f"{VIDEO} ! arklt-encode name=it ! {SINK}") as player:
            source = GstController.InterpolationControlSource(mode="linear")
            source.set(0, 4)
            source.set(2 * Gst.SECOND, 54)
            player["it"].add_control_binding(
                GstController.DirectControlBinding.new_absolute(player["it"], "step", source))
            self.assertEqual([round(rate.get_value("step"), 6) for rate in rates(player.play())],
                             list(range(4, 54)))
            self.assertLess(len(player.outputs[-1].data), len(player.outputs[0].data) * 0.7)
            self.assertTrue(player["it"].props.stats.has_field("palette"))


unittest.main()
