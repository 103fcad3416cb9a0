"""Coded packets in files: players, damage, float packets beside them, and a slow machine."""
import time
import unittest

import numpy as np

from player import SINK, Gst, Player, attempt, parsed, piped, run
from recordings import AUDIO, VIDEO, recordings
from streams import MS, saved

WIDTH, HEIGHT = 1024, 1024
LARGE = ("videotestsrc pattern=zone-plate kx2=20 ky2=20 kt=2 num-buffers=3 "
         f"! video/x-raw,format=GRAY8,width={WIDTH},height={HEIGHT},framerate=25/1")


def packets(source, encoder="arklt-encode"):
    return [output.data for output in run(f"{source} ! {encoder}").outputs]


def decoded(data, source=parsed, element="arklt-inverse"):
    return attempt(f"{source(saved(data))} ! {element}")


def corrupted(player):
    return [bool(output.flags & Gst.BufferFlags.CORRUPTED) for output in player.outputs]


def flipped(packet, position):
    data = bytearray(packet)
    data[position] ^= 0x10
    return bytes(data)


class Files(unittest.TestCase):
    def test_players_find_a_file_of_any_name_and_seek_in_it(self):
        for recording in (kind for kind in recordings() if kind.encoder == "arklt-encode"):
            path = saved(recording.path.read_bytes(), "nameless")
            for plug in "decodebin", "decodebin3":
                self.assertEqual(run(f"filesrc location={path} ! {plug}").data(), recording.data)
            sink = Gst.parse_launch(SINK)
            with self.subTest(recording.medium), Player(f"playbin uri={path.as_uri()}", sink) as player:
                player.pipeline.set_property(f"{recording.medium}-sink", sink)
                Gst.util_set_object_arg(player.pipeline, "flags", "video+audio+native-video+native-audio")
                self.assertEqual(player.pause().duration(), 2 * Gst.SECOND)
                self.assertTrue(player.seek(Gst.SECOND))
                self.assertEqual(player.play().data(), recording.data[len(recording.data) // 2:])

    def test_the_parser_names_the_kind_in_its_caps_and_float_and_coded_packets_may_alternate(self):
        for source, medium in (VIDEO, "video"), (AUDIO, "audio"):
            kinds = packets(source, "arklt-forward"), packets(source)
            frames = [decoded(b"".join(kind)).outputs for kind in kinds]
            order = [i // 3 % 2 for i in range(len(kinds[0]))]
            data = b"".join(kinds[kind][i] for i, kind in enumerate(order))
            for reader in parsed, piped:
                with self.subTest(medium, source=reader.__name__):
                    outputs = run(reader(saved(data))).outputs
                    self.assertEqual([output.caps.get_structure(0).get_name() for output in outputs],
                                     [f"{medium}/x-arklt" + "-coded" * kind for kind in order])
                    self.assertEqual(len(decoded(data, reader, "arklt-view").outputs), 50)
            for plug in "decodebin", "decodebin3":
                played = run(f"filesrc location={saved(data)} ! {plug}")
                self.assertEqual(played.data(), b"".join(frames[kind][i].data for i, kind in enumerate(order)))
                self.assertEqual(played.times(), [output.pts for output in frames[0]])

    def test_a_truncated_file_plays_every_whole_packet(self):
        parts = packets(VIDEO)[:4]
        whole = decoded(b"".join(parts[:3])).data()
        for kept in 1, 63, 64, 70, len(parts[3]) - 1:
            for source in parsed, piped:
                with self.subTest(kept=kept, source=source.__name__):
                    played = decoded(b"".join(parts[:3]) + parts[3][:kept], source)
                    self.assertEqual((played.data(), played.errors, len(played.warnings)), (whole, [], 1))
                    self.assertIn("truncated", played.warnings[0])

    def test_a_damaged_header_costs_its_packet_alone(self):
        parts = packets(VIDEO)[:4]
        for position in 0, 20, 70:
            for source in parsed, piped:
                played = decoded(parts[0] + flipped(parts[1], position) + parts[2] + parts[3], source)
                self.assertEqual((played.times(), played.errors, len(played.warnings)),
                                 ([0, 80 * MS, 120 * MS], [], 1))

    def test_a_damaged_slice_is_concealed_and_flagged_and_the_rest_is_exact(self):
        parts = packets(LARGE)
        data = parts[0] + flipped(parts[1], len(parts[1]) // 2) + parts[2]
        whole, played = decoded(b"".join(parts)), decoded(data)
        self.assertEqual((corrupted(played), played.errors, len(played.warnings)), ([False, True, False], [], 1))
        self.assertRegex(played.warnings[0], r"0:00:00\.04.*slice")
        expected, found = (np.frombuffer(player.data(), "u1").reshape(-1, WIDTH) for player in (whole, played))
        rows = np.flatnonzero((expected != found).any(axis=1))
        self.assertTrue(HEIGHT <= rows[0] and rows[-1] < 2 * HEIGHT and rows[-1] - rows[0] < HEIGHT // 2, rows)
        shown = decoded(data, element="arklt-view")
        self.assertEqual((corrupted(shown), shown.errors, len(shown.warnings)), ([False, True, False], [], 1))

    def test_damaged_audio_keeps_its_length(self):
        parts = packets(AUDIO)[:3]
        played = decoded(parts[0] + flipped(parts[1], -1) + parts[2])
        self.assertEqual((corrupted(played), played.errors, len(played.warnings)), ([False, True, False], [], 1))
        self.assertEqual(len(played.data()), len(decoded(b"".join(parts)).data()))

    def test_the_quantiser_refuses_coded_packets(self):
        self.assertFalse(Gst.ElementFactory.make("arklt-encode").link(Gst.ElementFactory.make("arklt-quantize")))
        packet = packets(VIDEO)[0]
        refused = decoded(packet, element="arklt-quantize")
        self.assertEqual((refused.outputs, bool(refused.errors)), ([], True))
        mislabelled = attempt(f"filesrc location={saved(packet)} blocksize={len(packet)} "
                              "! video/x-arklt ! arklt-quantize")
        self.assertIn("coded", mislabelled.errors[0])

    def test_the_view_shows_the_coefficients_that_were_coded(self):
        source = "videotestsrc pattern=snow num-buffers=1 ! video/x-raw,format=GRAY8,width=64,height=48"
        exact, coded = (np.frombuffer(run(f"{source} ! {encoder} rho=0.5 ! arklt-view").data(), "u1").astype(int)
                        for encoder in ("arklt-forward centering=mid", "arklt-encode step=0.5"))
        self.assertLess(np.mean(np.abs(exact - coded)), 1)


class SlowMachine(unittest.TestCase):
    def play(self, encoder, properties=""):
        """Every frame takes 100 ms to show, and lasts 40. Returns those that were decoded, and QoS messages."""
        path = saved(b"".join(packets(VIDEO, encoder)[:20]))
        with Player(f"{parsed(path)} ! arklt-inverse name=inverse {properties} ! identity name=slow "
                    "! appsink name=sink qos=true") as player:
            player["slow"].connect("handoff", lambda *_: time.sleep(0.1))
            reports = []
            bus = player.pipeline.get_bus()
            bus.enable_sync_message_emission()
            bus.connect("sync-message::qos", lambda _, message: reports.append(message.src.name))
            return len(player.play().outputs), reports.count("inverse")

    def test_late_coded_frames_are_dropped_and_reported(self):
        shown, reported = self.play("arklt-encode")
        self.assertTrue(2 <= shown <= 12, shown)
        self.assertEqual(shown + reported, 20)

    def test_float_packets_keep_their_default_and_the_property_decides_for_both(self):
        self.assertEqual(self.play("arklt-forward"), (20, 0))
        self.assertEqual(self.play("arklt-encode", "qos=false"), (20, 0))
        self.assertLess(self.play("arklt-forward", "qos=true")[0], 20)


unittest.main()
