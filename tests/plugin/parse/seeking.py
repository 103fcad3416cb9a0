"""What players and editors ask of a demuxer and decoder: units, cuts, rates, reverse and joins."""
import subprocess
import time
import unittest

import numpy as np

from player import SINK, Gst, Player, parsed, piped, run
from recordings import ENCODERS, for_every_kind, recordings
from streams import FOLDER, MS, clip, frame, saved

TIME, UNITS, BYTES = Gst.Format.TIME, Gst.Format.DEFAULT, Gst.Format.BYTES
SET, NONE, END = Gst.SeekType.SET, Gst.SeekType.NONE, Gst.SeekType.END
FLUSH = Gst.SeekFlags.FLUSH


def decoder(source, sink=SINK):
    return Player(f"{source} ! arklt-inverse name=inverse ! {sink}")


def between(recording, start, stop):
    """The frames or samples that play at any time from `start` to `stop`, in milliseconds."""
    first, end = start * recording.rate // 1000, -(-stop * recording.rate // 1000)
    return recording.data[first * recording.unit:end * recording.unit]


def backwards(player):
    return b"".join(output.data for output in reversed(player.outputs))


class Units(unittest.TestCase):
    @for_every_kind
    def test_durations_positions_and_conversions_come_in_every_unit(self, recording, source):
        second = {TIME: Gst.SECOND, UNITS: recording.rate, BYTES: recording.rate * recording.unit}
        with decoder(source) as player:
            player.play()  # a pushed stream has shown its end
            self.assertTrue(player.seek(Gst.SECOND))
            pad = player.pause()["inverse"].get_static_pad("src")
            for unit, value in second.items():
                self.assertEqual(player.pipeline.query_duration(unit), (True, 2 * value))
                self.assertEqual(player.pipeline.query_position(unit), (True, value))
                self.assertEqual(pad.query_position(unit), (True, value))
                seeking = Gst.Query.new_seeking(unit)
                self.assertTrue(pad.query(seeking))
                self.assertEqual(seeking.parse_seeking()[1:], (True, 0, 2 * value))
                for other, expected in second.items():
                    self.assertEqual(pad.query_convert(unit, value, other), (True, expected))

    @for_every_kind
    def test_seeks_come_in_every_unit(self, recording, source):
        first, end = recording.rate * 2 // 3, recording.rate + 7
        for unit, size in (UNITS, 1), (BYTES, recording.unit):
            with decoder(source).pause() as player:
                self.assertTrue(player.pipeline.seek(1, unit, FLUSH, SET, first * size, SET, end * size))
                self.assertEqual(player.play().data(),
                                 recording.data[first * recording.unit:end * recording.unit])

    @for_every_kind
    def test_the_parser_alone_counts_frames_and_samples_and_the_files_bytes(self, recording, source):
        with Player(f"{source} ! {SINK}").play() as player:
            self.assertEqual(player.pipeline.query_duration(UNITS), (True, 2 * recording.rate))
            self.assertEqual(player.pipeline.query_duration(BYTES)[1], recording.path.stat().st_size)
            player.pause().outputs = []
            self.assertTrue(player.pipeline.seek_simple(UNITS, FLUSH, recording.rate))
            first = player.play().outputs[0]
            self.assertTrue(first.pts <= Gst.SECOND < first.pts + first.duration)

    @for_every_kind
    def test_the_view_counts_its_own_pictures(self, recording, source):
        with Player(f"{source} ! arklt-view ! video/x-raw,width=8,height=8 ! {SINK}").play() as player:
            self.assertEqual(player.pipeline.query_duration(UNITS), (True, 50))
            self.assertEqual(player.pipeline.query_duration(BYTES), (True, 50 * 8 * 8 * 4))

    @for_every_kind
    def test_a_seek_may_count_from_the_end(self, recording, source):
        with decoder(source).play() as player:
            player.pause().outputs = []
            self.assertTrue(player.pipeline.seek(1, TIME, FLUSH, END, -400 * MS, END, -200 * MS))
            self.assertEqual(player.play().data(), between(recording, 1600, 1800))


class Cuts(unittest.TestCase):
    @for_every_kind
    def test_a_cut_is_clipped_to_its_segment(self, recording, source):
        with decoder(source) as player:
            self.assertTrue(player.seek(511 * MS, 1233 * MS))
            self.assertEqual(player.play().data(), between(recording, 511, 1233))
            first, last = player.outputs[0], player.outputs[-1]
            self.assertEqual((first.pts, last.pts + last.duration), (511 * MS, 1233 * MS))

    @for_every_kind
    def test_a_muxer_gets_the_whole_cut(self, recording, source):
        with Player(f"{source} ! arklt-inverse name=inverse ! mux.{recording.medium}_0 "
                    f"matroskamux name=mux streamable=true ! {SINK}").pause() as player:
            seek = Gst.Event.new_seek(1, TIME, FLUSH, SET, 510 * MS, SET, 1230 * MS)
            self.assertTrue(player["inverse"].get_static_pad("src").send_event(seek))
            muxed = player.play().data()
        cut = between(recording, 510, 1230)
        self.assertIn(cut[:recording.unit * (recording.rate // 2000 + 1)], muxed)

    def test_audio_whose_times_a_container_rounded_seeks_to_the_very_sample(self):
        tone = FOLDER / "tone.mkv"
        subprocess.run(["ffmpeg", "-v", "error", "-y", "-f", "lavfi", "-i", "anoisesrc=d=1:r=44100", "-af",
                        "asetnsamples=1000:p=0", "-c:a", "pcm_s16le", tone], check=True)
        for encoder in ENCODERS:
            recorded = run(f"filesrc location={tone} ! matroskademux ! {encoder}")
            path = saved(recorded.data())
            whole = run(f"{parsed(path)} ! arklt-inverse").data()
            for source in parsed, piped:
                with self.subTest(encoder, source=source.__name__), decoder(source(path)) as player:
                    self.assertEqual(player.play().duration(), Gst.SECOND)
                    for start in [pts + error for pts in recorded.times()[1:12] for error in (-20000, 300000)]:
                        self.assertTrue(player.seek(start))
                        self.assertEqual(player.play().data(), whole[start * 44100 // Gst.SECOND * 2:])

    def test_a_duration_longer_than_its_samples_clips_without_a_critical(self):
        """No parser stands between, so the container's times reach the decoder."""
        packet = run("audiotestsrc num-buffers=1 samplesperbuffer=64 "
                     "! audio/x-raw,format=S16LE,rate=8000 ! arklt-forward").data()
        for start, samples in (4 * MS, 32), (8 * MS + 500_000, 0):
            source = "appsrc name=source caps=audio/x-arklt format=time handle-segment-change=true"
            with decoder(source).start() as player:
                buffer, segment = Gst.Buffer.new_wrapped(packet), Gst.Segment()
                buffer.pts, buffer.duration = 0, 9 * MS
                segment.init(TIME)
                segment.start = segment.time = segment.position = start
                player["source"].emit("push-sample", Gst.Sample.new(buffer, None, segment, None))
                player["source"].emit("end-of-stream")
                self.assertEqual((len(player.wait().data()), player.errors), (2 * samples, []))

    @for_every_kind
    def test_segments_loop_without_a_flush_and_running_time_goes_on(self, recording, source):
        with decoder(source) as player:
            self.assertTrue(player.seek(200 * MS, 400 * MS, Gst.SeekFlags.SEGMENT))
            player.start().wait(Gst.MessageType.SEGMENT_DONE)
            self.assertTrue(player.pipeline.seek(1, TIME, 0, SET, 1800 * MS, SET, -1))
            self.assertEqual(player.wait().data(),
                             between(recording, 200, 400) + between(recording, 1800, 2000))
            last = player.outputs[-1]
            self.assertEqual(last.segment.to_running_time(TIME, last.pts + last.duration), 400 * MS)


class Rates(unittest.TestCase):
    @for_every_kind
    def test_a_flush_changes_the_rate_where_playback_is(self, recording, source):
        for rate in 4, -2:
            with decoder(source) as player:
                self.assertTrue(player.seek(800 * MS, 1600 * MS))
                self.assertTrue(player.pause().pipeline.seek(rate, TIME, FLUSH, NONE, 0, NONE, 0))
                self.assertEqual(player.play().errors, [])
                if rate > 0:
                    self.assertEqual(player.data(), between(recording, 800, 1600))
                self.assertLessEqual({output.segment.rate for output in player.outputs}, {rate})

    @for_every_kind
    def test_playback_turns_round_where_it_is(self, recording, source):
        with decoder(source) as player:
            self.assertTrue(player.seek(0, 1200 * MS, rate=-1))
            self.assertTrue(player.pause().pipeline.seek(1, TIME, FLUSH, NONE, 0, SET, -1))
            self.assertTrue(player.pause().pipeline.seek(-1, TIME, FLUSH, NONE, 0, NONE, 0))
            self.assertEqual(backwards(player.play()), between(recording, 0, 1200))

    @for_every_kind
    def test_the_rate_changes_instantly_without_losing_anything(self, recording, source):
        instant = Gst.SeekFlags.INSTANT_RATE_CHANGE
        with decoder(source, "appsink name=sink") as player:
            self.assertTrue(player.seek(0, rate=0.01))  # which would take 200 seconds
            player.pause().start().pipeline.get_state(Gst.CLOCK_TIME_NONE)
            self.assertFalse(player.pipeline.seek(-1, TIME, instant, NONE, 0, NONE, 0))
            started = time.monotonic()
            self.assertTrue(player.pipeline.seek(20, TIME, instant, NONE, 0, NONE, 0))
            self.assertEqual(player.wait().data(), recording.data)
            self.assertLess(time.monotonic() - started, 100)


class Reverse(unittest.TestCase):
    @for_every_kind
    def test_a_file_or_a_part_of_it_plays_backwards(self, recording, source):
        for start, stop in (0, -1), (0, 2000), (511, 1233), (1000, 9000):
            with decoder(source) as player:
                self.assertTrue(player.seek(start * MS, max(stop * MS, -1), rate=-1))
                end = 2000 if stop < 0 else min(stop, 2000)
                self.assertEqual(backwards(player.play()), between(recording, start, end))
                self.assertEqual((player.errors, player.warnings), ([], []))
                running = [output.segment.to_running_time(TIME, output.pts + output.duration)
                           for output in player.outputs]
                self.assertEqual(running, [0, *np.cumsum([output.duration for output in player.outputs[:-1]])])
                self.assertTrue(all(output.flags & Gst.BufferFlags.DISCONT for output in player.outputs))

    def test_a_file_of_many_windows_and_packet_sizes_plays_backwards_and_then_forwards(self):
        packets = [frame(i, (8, 1100, 200, 64, 520)[i * i % 11 % 5] // 8 * 8) for i in range(40)]
        packets[17] += b"stray"
        path = saved(b"".join(packets))
        for source in parsed(path), piped(path, 100_000):
            with self.subTest(source), decoder(source) as player:
                for first, end in (0, 40), (9, 31):
                    self.assertTrue(player.seek(40 * first * MS, 40 * end * MS, rate=-3))
                    self.assertEqual(player.play().values(), list(range(first, end))[::-1])
                self.assertTrue(player.seek(1400 * MS))
                self.assertEqual((player.play().values(), player.errors), ([35, 36, 37, 38, 39], []))

    def test_a_seek_or_a_stop_may_interrupt_reverse_playback_at_any_moment(self):
        path = saved(b"".join(clip(range(24), 512)))
        for source in parsed(path), piped(path, 200_000):
            for delay in np.linspace(0, 0.02, 12):
                with self.subTest(source, delay=delay), decoder(source) as player:
                    self.assertTrue(player.seek(0, rate=-1))
                    player.start()
                    time.sleep(delay)
                    self.assertTrue(player.pipeline.seek(1, TIME, FLUSH, SET, 880 * MS, SET, -1))
                    while player.wait().values()[-2:] != [22, 23]:  # reverse may have ended first
                        self.assertEqual(player.errors, [])
                    self.assertTrue(player.seek(0, rate=-1))
                    player.start()
                    time.sleep(delay)

    @for_every_kind
    def test_the_view_plays_backwards(self, _, source):
        with Player(f"{source} ! arklt-view ! video/x-raw,width=8,height=8 ! {SINK}") as player:
            self.assertTrue(player.seek(0, rate=-1))
            np.testing.assert_allclose(player.play().times(), np.arange(49, -1, -1) * 40 * MS, atol=2)

    def test_a_source_that_cannot_seek_refuses_and_plays_on(self):
        with decoder("appsrc name=source ! arklt-parse") as player:
            player.start()["source"].emit("push-buffer", Gst.Buffer.new_wrapped(b"".join(clip(range(3)))))
            self.assertFalse(player.pipeline.seek(-1, TIME, FLUSH, SET, 0, SET, 80 * MS))
            player["source"].emit("end-of-stream")
            self.assertEqual(player.wait().values(), [0, 1, 2])


class Joins(unittest.TestCase):
    @staticmethod
    def joined(paths, parser, between=""):
        sources = " ".join(f"filesrc location={path} {between} ! join." for path in paths)
        return Player(f"concat name=join ! {parser} ! {SINK} {sources}")

    def test_concat_before_the_parser_plays_every_frame_and_sample(self):
        for recording in recordings():
            for parser, between in ("arklt-parse ! arklt-inverse", ""), ("decodebin", "! queue"):
                with self.subTest(recording.path.name, parser=parser), \
                        self.joined([recording.path] * 3, parser, between) as player:
                    self.assertEqual(player.play().data(), recording.data * 3)
                    self.assertEqual((player.errors, player.warnings), ([], []))
                    last = player.outputs[-1]
                    self.assertEqual(last.segment.to_running_time(TIME, last.pts + last.duration), 6 * Gst.SECOND)

    def test_concat_after_the_parsers_does_too(self):
        for recording in recordings():
            with self.subTest(recording.path.name), \
                    self.joined([recording.path] * 2, "arklt-inverse", "! arklt-parse") as player:
                self.assertEqual(player.play().data(), recording.data * 2)

    def test_a_truncated_or_empty_file_costs_the_next_one_nothing(self):
        parts = b"".join(clip(range(3), 256))[:-9], b"", b"".join(clip([7, 8], 32))
        paths = [saved(data, f"part{i}.arklt") for i, data in enumerate(parts)]
        with self.joined(paths, "arklt-parse ! arklt-inverse") as player:
            self.assertEqual(player.play().values(), [0, 1, 7, 8])
            self.assertEqual((player.times(), len(player.warnings)), ([40 * MS * i for i in range(4)], 1))


unittest.main()
