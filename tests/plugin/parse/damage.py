"""Truncated, damaged and foreign files, from a source that is pulled and from one that pushes."""
import functools
import os
import unittest

import numpy as np

from player import SINK, Gst, Player, attempt, parsed, piped
from streams import MS, clip, gray_caps, packet, patched, saved

PACKETS = clip(range(5))
SIZE = len(PACKETS[0])


def decoded(path):
    return f"filesrc location={path} ! decodebin"


def with_each_source(test):
    @functools.wraps(test)
    def run_all(self):
        for source in parsed, piped:
            with self.subTest(source=source.__name__):
                test(self, lambda data: attempt(f"{source(saved(data))} ! arklt-inverse"))
    return run_all


class Damage(unittest.TestCase):
    def assert_plays(self, player, values, *words):
        self.assertEqual((player.values(), player.errors, len(player.warnings)), (values, [], 1))
        for word in words:
            self.assertIn(word, player.warnings[0])

    def assert_refused(self, player, words):
        self.assertIn(words, "".join(player.errors))

    @with_each_source
    def test_a_truncated_file_plays_every_whole_packet_and_says_so(self, play):
        for kept in 1, 30, 64, 100, 256, SIZE - 1:
            self.assert_plays(play(b"".join(PACKETS)[:3 * SIZE + kept]), [0, 1, 2], "truncated",
                              f"byte {3 * SIZE}")

    @with_each_source
    def test_a_file_without_one_whole_packet_is_an_error(self, play):
        for kept in 20, 100, SIZE - 1:
            self.assert_refused(play(PACKETS[0][:kept]), "truncated")

    @with_each_source
    def test_a_damaged_header_costs_one_packet_and_one_warning(self, play):
        for index in 0, 2, 4:
            for position in 0, 12, 19, 23, 61, 72, 150:
                data = bytearray(b"".join(PACKETS))
                data[index * SIZE + position] ^= 0x40
                played = play(data)
                self.assert_plays(played, [i for i in range(5) if i != index],
                                  "damaged" if position else "magic", f"skipped {SIZE} bytes")
                if index == 2:
                    self.assertEqual(played.times()[2], 120 * MS)
                    self.assertTrue(played.outputs[2].flags & Gst.BufferFlags.DISCONT)

    @with_each_source
    def test_the_search_crosses_a_packet_of_many_megabytes(self, play):
        first, second = clip([7, 8], 1024)
        self.assert_plays(play(b"?" + first[1:] + second), [8], f"skipped {len(first)} bytes")

    @with_each_source
    def test_bytes_between_and_after_packets_are_skipped(self, play):
        self.assert_plays(play(PACKETS[0] + b"\x89ARKL" + PACKETS[1]), [0, 1], "skipped 5 bytes")
        self.assert_plays(play(PACKETS[0] + bytes(65536)), [0], "skipped 65536 bytes")

    def test_a_truncated_file_with_another_joined_to_it_loses_only_the_cut_packet(self):
        data = b"".join(clip(range(3), 256))[:-70001] + b"".join(clip(range(10, 13), 256))
        with Player(f"{decoded(saved(data))} ! {SINK}") as player:
            self.assertEqual(player.pause().duration(), 200 * MS)
            self.assert_plays(player.play(), [0, 1, 10, 11, 12], "truncated")

    def test_a_damaged_file_has_its_duration_and_seeks(self):
        packets = clip(range(20))
        packets[5] = patched(packets[5], 20, "I", 99, sealed=False)
        with Player(f"{decoded(saved(b''.join(packets)[:-9]))} ! {SINK}") as player:
            self.assertEqual(player.pause().duration(), 760 * MS)
            self.assertTrue(player.seek(680 * MS))
            self.assertEqual(player.play().values(), [17, 18])

    @with_each_source
    def test_what_cannot_be_read_is_refused_by_name(self, play):
        for field, words in [((12, "H", 3), "version 3 is newer"), ((15, "B", 9), "payload type 9"),
                             ((20, "I", 2**31), "packet size"), ((96, "I", 20000), "width 20000"),
                             ((72, "I", 65), "plane count 65"), ((144, "B", 120), "xideo/x-raw")]:
            self.assert_refused(play(patched(PACKETS[0], *field)), words)
            self.assert_refused(play(PACKETS[0] + patched(PACKETS[1], *field)), words)
        self.assert_refused(play(patched(PACKETS[0], 12, "H", 2, sealed=False)), "version 2")

    @with_each_source
    def test_a_foreign_file_is_an_error(self, play):
        for data in b"x", b"RIFF" * 16, np.random.default_rng(1).bytes(300_000):
            self.assert_refused(play(data), "not an arklt packet")

    def test_a_huge_foreign_file_is_not_read_to_its_end(self):
        path = saved(b"")
        os.truncate(path, 2**40)
        self.assert_refused(attempt(parsed(path)), "not an arklt packet")

    def test_an_empty_file_is_an_error(self):
        self.assertTrue(attempt(parsed(saved(b""))).errors)

    def test_decodebin_lets_the_parser_name_the_fault(self):
        newer = saved(patched(PACKETS[0], 12, "H", 3))
        for plug in ["decodebin", "decodebin3", "parsebin"] * 10:  # the parser races with the bin
            self.assert_refused(attempt(f"filesrc location={newer} ! {plug}"), "version 3")
        self.assert_plays(attempt(decoded(saved(b"\0" + b"".join(PACKETS)[1:]))), [1, 2, 3, 4])

    def test_decodebin_loses_no_error_that_follows_the_first_packet(self):
        path = saved(b"".join(PACKETS))
        for _ in range(50):  # the parser races with the bin
            unlinked = attempt(f"{decoded(path)} ! capsfilter caps=audio/x-raw")
            self.assertEqual((unlinked.outputs, len(unlinked.errors)), ([], 1))

    def test_any_payload_bits_pass_through_every_element(self):
        bits = np.random.default_rng(2).integers(2**32, size=(8, 8, 8, 8), dtype="u4").view("f4")
        bits[0, 0, 0, :3] = np.nan, np.inf, -np.inf
        source = parsed(saved(packet(bits, gray_caps(64, 64))))
        for rest in "arklt-inverse", "arklt-quantize ! arklt-inverse", "arklt-view":
            played = attempt(f"{source} ! {rest}")
            self.assertEqual((len(played.outputs), played.errors), (1, []))

    def test_bytes_that_were_not_parsed_are_an_error_that_names_the_parser(self):
        path = saved(b"".join(PACKETS))
        for element in "arklt-inverse", "arklt-quantize", "arklt-view":
            for chunk in 100, 2 * SIZE:
                self.assert_refused(attempt(f"filesrc location={path} blocksize={chunk} "
                                            f"! {element}"), "arklt-parse")
        for element in "arklt-quantize", "arklt-view":
            self.assert_refused(attempt(f"filesrc location={path} ! video/x-arklt ! {element}"),
                                "arklt-parse")


unittest.main()
