"""arklt-view against pictures worked out in NumPy."""
import unittest

import numpy as np

from player import SINK, Gst, Player, attempt, parsed, run
from recordings import ENCODERS
from streams import FIXTURES, FOLDER, MS, clip, gray_caps, packet, read_packets, saved, audio_caps

BLOCKS = np.random.default_rng(6).laplace(0, 20, (3, 5, 4, 8))


def pictures(player):
    def picture(output):
        width = output.caps.get_structure(0).get_value("width")
        return np.frombuffer(output.data, "u1").reshape(-1, width, 4)[..., :3].astype(int)
    return list(map(picture, player.outputs))


def grey(blocks, span=255):
    top = span * np.sqrt(blocks[0, 0].size) / 2
    return np.minimum(255, 255 * np.log1p(np.abs(blocks)) / np.log1p(top))


def shown(path, properties=""):
    return pictures(run(f"{parsed(path)} ! arklt-view {properties}"))


class View(unittest.TestCase):
    def assert_grey(self, picture, expected):
        np.testing.assert_allclose(picture, np.dstack([expected] * 3), atol=0.51)

    def test_log_magnitudes_lie_in_place_or_gathered_by_mode(self):
        path = saved(packet(BLOCKS, gray_caps(40, 12)))
        for mode, axes in ("in-place", (0, 2, 1, 3)), ("gathered", (2, 0, 3, 1)):
            self.assert_grey(shown(path, f"mode={mode}")[0],
                             grey(BLOCKS).transpose(axes).reshape(12, 40))

    def test_the_rho_map_shows_each_blocks_choice(self):
        rho = next(read_packets(FIXTURES / "palette.arklt"))[0][4]
        expected = (255 * (1 - np.arccos(rho) / np.pi)).repeat(8, 0).repeat(8, 1)
        np.testing.assert_allclose(shown(FIXTURES / "palette.arklt", "mode=rho")[0][..., ::2],
                                   expected, atol=0.51)

    def test_a_chroma_plane_is_stretched_to_the_frame(self):
        blocks = next(read_packets(FIXTURES / "video.arklt"))[2][0]
        self.assert_grey(shown(FIXTURES / "video.arklt", "plane=2")[0],
                         grey(blocks)[0, 0, :5].repeat(2, 0).repeat(2, 1))

    def test_downstream_may_choose_the_size(self):
        path = saved(packet(BLOCKS, gray_caps(40, 12)))
        np.testing.assert_array_equal(shown(path, "! video/x-raw,width=1200,height=24")[0],
                                      shown(path)[0].repeat(2, 0).repeat(30, 1))

    def test_pictures_keep_the_times_and_follow_a_new_size(self):
        played = run(f"{parsed(saved(b''.join(clip([1, 2]) + clip([3], 32))))} ! arklt-view")
        self.assertEqual(played.times(), [0, 40 * MS, 80 * MS])
        self.assertEqual([len(picture) for picture in pictures(played)], [16, 16, 32])

    def test_a_frame_rate_downstream_reaches_the_source(self):
        for encoder in ENCODERS:
            played = run(f"videotestsrc num-buffers=3 ! {encoder} ! arklt-view ! video/x-raw,framerate=50/1")
            self.assertEqual(played.times(), [0, 20 * MS, 40 * MS])

    def test_bare_caps_give_the_packets_own_size_and_rate(self):
        formats = [(40, 12, 25), (40, 12, 25), (24, 16, 25), (24, 16, 10)]
        for encoder, name in ENCODERS.items():
            for i, (width, height, rate) in enumerate(formats):
                saved(run(f"videotestsrc num-buffers=1 ! video/x-raw,width={width},height={height},"
                          f"framerate={rate}/1 ! {encoder}").data(), f"{i}.packet")
            for caps in f"caps=video/{name}", f"! video/{name}":
                with self.subTest(caps), Player(f"multifilesrc location={FOLDER}/%d.packet {caps} "
                                                f"! arklt-view name=view ! {SINK}") as player:
                    announced = []
                    player["view"].get_static_pad("src").connect(
                        "notify::caps", lambda pad, _: announced.append(pad.get_current_caps()))
                    self.assertEqual((len(player.play().outputs), player.errors), (4, []))
                    fields = [caps.get_structure(0) for caps in announced]
                    self.assertEqual([(f.get_value("width"), f.get_value("height"), f.get_fraction("framerate")[1])
                                      for f in fields], formats[1:])

    def test_a_cut_keeps_its_first_picture(self):
        with Player(f"{parsed(saved(b''.join(clip(range(5)))))} ! arklt-view ! {SINK}") as player:
            self.assertTrue(player.seek(50 * MS, 130 * MS))
            self.assertEqual([(output.pts // MS, output.duration // MS) for output in player.play().outputs],
                             [(50, 30), (80, 40), (120, 10)])

    def test_a_missing_plane_is_named(self):
        errors = attempt(f"{parsed(FIXTURES / 'video.arklt')} ! arklt-view plane=3").errors
        self.assertIn("plane 3 is above 2", errors[0])

    def test_a_packet_that_belies_the_caps_is_an_error(self):
        audio = BLOCKS.reshape(15, 1, 4, 8)
        for medium, data, words in [
                ("audio", packet(BLOCKS, gray_caps(40, 12)), "the caps say audio"),
                ("video", packet(audio, audio_caps(3200), audio.size), "the caps say video"),
                ("audio", packet(audio, "audio/x-raw, format=S16LE", audio.size), "are not valid"),
                ("audio", packet(audio, "text/plain", audio.size), "not supported: text/plain")]:
            played = attempt(f"filesrc location={saved(data)} blocksize={len(data)} "
                             f"! {medium}/x-arklt ! arklt-view")
            self.assertIn(words, played.errors[0])

    def test_empty_buffers_are_passed_over(self):
        played = run("fakesrc num-buffers=2 ! video/x-arklt ! arklt-quantize ! arklt-view")
        self.assertEqual((played.outputs, played.messages), ([], []))

    def test_audio_scrolls_a_column_for_each_block_however_it_is_cut(self):
        blocks = 100 * BLOCKS.reshape(15, 1, 4, 8)
        columns = np.hstack([np.zeros((32, 10)), grey(blocks, 65535).reshape(15, 32).T[::-1]])
        for cuts in [], [1, 2, 9]:
            data = b"".join(packet(part, audio_caps(3200), part.size)
                            for part in np.split(blocks, cuts))
            played = run(f"{parsed(saved(data))} ! arklt-view ! video/x-raw,width=10,height=32")
            self.assertEqual(played.times(), [0, 40 * MS, 80 * MS, 120 * MS])
            for picture, newest in zip(pictures(played), [4, 8, 12, 15]):
                self.assert_grey(picture, columns[:, newest:newest + 10])

    def test_blocks_longer_than_a_frame_keep_the_frame_rate(self):
        played = run("audiotestsrc num-buffers=8 samplesperbuffer=1000 ! audio/x-raw,rate=8000 "
                     "! arklt-forward block-width=4000 block-height=1 ! arklt-view "
                     "! video/x-raw,width=8,height=8,framerate=10/1")
        self.assertEqual(played.times(), [100 * MS * i for i in range(10)])

    def test_a_seek_blanks_the_scroll_and_moves_its_clock(self):
        path = saved(packet(np.full((1, 1, 8, 8), 999), audio_caps(1600), 64) * 20)
        view = "arklt-view ! video/x-raw,width=4,height=1"
        with Player(f"{parsed(path)} ! {view} ! {SINK}") as player:
            self.assertTrue(player.play().seek(400 * MS))
            self.assertEqual(player.play().times()[0], 400 * MS)
            self.assertEqual(list(pictures(player)[0][0, :, 0] > 0), [False, False, False, True])

    def test_pictures_of_audio_add_one_frame_of_latency(self):
        source = "audiotestsrc is-live=true num-buffers=4 ! arklt-forward name=before"
        with Player(f"{source} ! arklt-view name=after ! {SINK}") as player:
            player.play()
            queries = {name: Gst.Query.new_latency() for name in ("before", "after")}
            for name, query in queries.items():
                self.assertTrue(player[name].get_static_pad("src").query(query))
            self.assertEqual(queries["after"].parse_latency()[1]
                             - queries["before"].parse_latency()[1], 40 * MS)


unittest.main()
