"""Files in decodebin and playbin: samples, times, duration and seeking."""
import unittest

import gi
import numpy as np

from player import PATIENCE, SINK, Gst, Player, parsed, piped, run
from streams import MS, clip, frame, gray_caps, packet, saved, audio_caps

gi.require_version("GstPbutils", "1.0")
from gi.repository import GstPbutils

VIDEO = "videotestsrc pattern=ball num-buffers=12 ! video/x-raw,format=I420,width=72,height=36"
AUDIO = ("audiotestsrc wave=pink-noise num-buffers=20 samplesperbuffer=1000 "
         "! audio/x-raw,format=S16LE,rate=8000,channels=2")

# Each holds the pictures 0 to 99, which must play 40 ms apart from 0.
LAYOUTS = {
    "plain": clip(range(100)),
    "starts late": clip(range(100), origin=3_600_000 * MS),
    "without timestamps": [frame(i) for i in range(100)],
    "varies in size": [frame(i, 8 + 24 * (i * i % 7), pts=40 * MS * i) for i in range(100)],
    "joined": clip(range(30), 64) + clip([30], 8) + clip(range(31, 100)),
    "joined to a later clock": clip(range(50)) + clip(range(50, 100), origin=90_000 * MS),
    "joined without a start flag": clip(range(50)) + clip(range(49, 100))[1:],
}


def recording(source, name="recording.arklt"):
    return saved(run(f"{source} ! arklt-forward").data(), name)


def decoder(path):
    return Player(f"filesrc location={path} ! decodebin ! {SINK}")


def preroll_playbin3(pipeline):
    """On a busy machine, playbin3 1.22 sometimes loses a short file, Matroska too, and never prerolls."""
    for _ in range(4 if Gst.version()[:2] == (1, 22) else 0):
        pipeline.set_state(Gst.State.PAUSED)
        if pipeline.get_state(5 * Gst.SECOND)[0] != Gst.StateChangeReturn.ASYNC:
            return
        pipeline.set_state(Gst.State.NULL)


class Playback(unittest.TestCase):
    def test_decodebin_gives_back_the_samples_caps_and_times_whatever_the_name(self):
        for source in VIDEO, AUDIO.replace("pink-noise", "saw"):
            original = run(source)
            for plug in "decodebin", "decodebin3":
                with self.subTest(source=source, plug=plug):
                    played = run(f"filesrc location={recording(source, 'nameless')} ! {plug}")
                    self.assertEqual(played.data(), original.data())
                    self.assertTrue(played.outputs[0].caps.is_equal(original.outputs[0].caps))
                    if source == VIDEO:
                        self.assertEqual(played.times(), original.times())

    def test_the_discoverer_gives_the_format_and_the_duration(self):
        discoverer = GstPbutils.Discoverer.new(PATIENCE)
        video = discoverer.discover_uri(recording(VIDEO).as_uri())
        self.assertEqual((video.get_duration(), video.get_seekable(),
                          video.get_video_streams()[0].get_width()), (400 * MS, True, 72))
        audio = discoverer.discover_uri(recording(AUDIO).as_uri())
        self.assertEqual((audio.get_duration(), audio.get_audio_streams()[0].get_sample_rate()),
                         (2500 * MS, 8000))

    def test_playbin_plays_knows_the_duration_and_seeks(self):
        for source, kind, duration in (VIDEO, "video", 400 * MS), (AUDIO, "audio", 2500 * MS):
            for playbin in "playbin", "playbin3":
                sink = Gst.parse_launch(SINK)
                with self.subTest(kind=kind, playbin=playbin), Player(
                        f"{playbin} uri={recording(source).as_uri()}", sink) as player:
                    player.pipeline.set_property(f"{kind}-sink", sink)
                    if playbin == "playbin3":
                        preroll_playbin3(player.pipeline)
                    self.assertEqual(player.pause().duration(), duration)
                    self.assertTrue(player.seek(200 * MS))
                    self.assertEqual(player.play().errors, [])
                    first, last = player.outputs[0], player.outputs[-1]
                    self.assertTrue(first.pts <= 200 * MS < first.pts + first.duration)
                    self.assertEqual(last.pts + last.duration, duration)

    def test_every_layout_plays_in_turn_from_zero(self):
        for name, packets in LAYOUTS.items():
            for source in parsed, piped:
                with self.subTest(name, source=source.__name__):
                    played = run(f"{source(saved(b''.join(packets)))} ! arklt-inverse")
                    self.assertEqual(played.values(), list(range(100)))
                    self.assertEqual(played.times(), [40 * MS * i for i in range(100)])

    def test_every_layout_has_its_duration_and_seeks_to_the_very_frame(self):
        flags = [Gst.SeekFlags.ACCURATE, Gst.SeekFlags.NONE, Gst.SeekFlags.KEY_UNIT]
        for name, packets in LAYOUTS.items():
            with self.subTest(name), decoder(saved(b"".join(packets))) as player:
                self.assertEqual(player.pause().duration(), 4000 * MS)
                for turn, start in enumerate([3500, 0, 1200, 1239, 1240, 3999, 2000, 41]):
                    self.assertTrue(player.seek(start * MS, (start + 100) * MS, flags[turn % 3]))
                    expected = list(range(start // 40, min(100, -(-(start + 100) // 40))))
                    self.assertEqual(player.play().values(), expected)
                    self.assertEqual(player.times(), [max(start, 40 * i) * MS for i in expected])

    def test_a_long_file_seeks_between_the_entries_of_its_index(self):
        path = saved(b"".join(frame(i % 251, 8) for i in range(5000)))
        with decoder(path) as player:
            for index in 4998, 1, 2503, 2504:
                self.assertTrue(player.seek(index * 40 * MS, (index + 1) * 40 * MS))
                self.assertEqual(player.play().values(), [index % 251])

    def test_a_source_that_only_pushes_seeks_accurately_too(self):
        path = saved(b"".join(LAYOUTS["joined"]))
        with Player(f"{piped(path)} ! arklt-inverse ! {SINK}") as player:
            for index in 80, 10, 31, 0:
                self.assertTrue(player.seek(index * 40 * MS))
                self.assertEqual(player.play().values(), list(range(index, 100)))
                self.assertEqual(player.times()[0], index * 40 * MS)

    def test_a_source_that_only_pushes_seeks_among_large_packets(self):
        path = saved(b"".join(clip(range(20), 160)))
        with Player(f"{piped(path)} ! arklt-inverse ! {SINK}") as player:
            for index in 12, 3, 19, 0:
                self.assertTrue(player.seek(index * 40 * MS))
                self.assertEqual(player.play().values(), list(range(index, 20)))
                self.assertEqual(player.times()[0], index * 40 * MS)

    def test_a_source_that_only_pushes_gets_an_estimate_of_the_duration(self):
        with Player(f"{piped(saved(b''.join(LAYOUTS['plain'])))} ! {SINK}") as player:
            self.assertAlmostEqual(player.play().duration(), 4000 * MS, delta=40 * MS)

    def test_a_segment_seek_loops_without_a_flush(self):
        with decoder(saved(b"".join(LAYOUTS["joined"]))) as player:
            self.assertTrue(player.seek(1160 * MS, 1280 * MS, Gst.SeekFlags.SEGMENT))
            player.start().wait(Gst.MessageType.SEGMENT_DONE)
            self.assertTrue(player.pipeline.seek_simple(Gst.Format.TIME, 0, 1160 * MS))
            self.assertEqual(player.wait().values(), [29, 30, 31, *range(29, 100)])

    def test_audio_seeks_to_the_very_sample(self):
        path = recording(AUDIO)
        whole = run(f"{parsed(path)} ! arklt-inverse").data()
        with decoder(path) as player:
            self.assertTrue(player.seek(1001 * MS, 1700 * MS))
            self.assertEqual(player.play().data(), whole[8008 * 4:13600 * 4])

    def test_audio_without_timestamps_is_timed_by_its_samples(self):
        data = b"".join(packet(np.zeros((-(-n // 64), 1, 8, 8)), audio_caps(1000), n)
                        for n in (64, 640, 7, 128))
        with decoder(saved(data)) as player:
            self.assertEqual(player.pause().duration(), 839 * MS)
            self.assertEqual(player.play().times(), [0, 64 * MS, 704 * MS, 711 * MS])

    def test_a_pause_in_the_recording_is_kept(self):
        data = b"".join(frame(1, pts=ms * MS) for ms in (500, 540, 9000))
        self.assertEqual(run(parsed(saved(data))).times(), [0, 40 * MS, 8500 * MS])

    def test_joined_still_pictures_all_play_also_after_a_seek(self):
        stills = [packet(np.full((1, 1, 1, 1), i), gray_caps(1, 1, "0/1"), pts=0) for i in range(3)]
        with decoder(saved(b"".join(stills))) as player:
            self.assertEqual(player.play().values(), [0, 1, 2])
            self.assertTrue(player.seek(0))
            self.assertEqual(player.play().values(), [0, 1, 2])

    def test_joined_recordings_of_different_sizes_play_in_turn(self):
        sources = VIDEO, VIDEO.replace("72", "320").replace("I420", "RGB")
        path = saved(b"".join(recording(source).read_bytes() for source in sources))
        played = run(f"filesrc location={path} ! decodebin")
        self.assertEqual(played.data(), b"".join(run(source).data() for source in sources))
        self.assertEqual(played.times()[12], 400 * MS)

    def test_a_seek_past_the_end_ends(self):
        with decoder(saved(b"".join(LAYOUTS["plain"]))) as player:
            self.assertTrue(player.seek(5000 * MS))
            self.assertEqual((player.play().values(), player.errors), ([], []))

    def test_a_restart_leaves_nothing_stale(self):
        with Player(f"filesrc name=file ! arklt-parse ! arklt-inverse ! {SINK}") as player:
            for count in 9, 4:
                player.pipeline.set_state(Gst.State.READY)
                player["file"].set_property("location", str(saved(b"".join(clip(range(count))))))
                player.outputs = []
                self.assertEqual(player.pause().duration(), count * 40 * MS)
                self.assertEqual(player.play().times(), [40 * MS * i for i in range(count)])


unittest.main()
