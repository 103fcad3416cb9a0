"""The library against the plain decoder, the fixtures, and itself on other instruction sets.

Usage: conformance.py PEER [COMMAND...]
PEER is this machine's `exchange`. COMMAND runs the one under test, if that is another."""
import hashlib
import os
import subprocess
import sys
import unittest
from pathlib import Path

import numpy as np

import forge
import plain

SKIPPED = 77
PEER, TESTED = sys.argv[1:2], sys.argv[2:] or sys.argv[1:2]
FIXTURES = Path(__file__).parent / "fixtures"
HUGE_STEPS = 8192, 1e5, 1e7, 1e30, 1e300
CLIPS = int(os.environ.get("ARKLT_TEST_CLIPS", 32))


def exchange(*arguments, data=b"", cpu=None):
    """Runs the program under test, or the peer on `cpu`. Exits if this processor cannot."""
    done = subprocess.run([*(PEER if cpu else TESTED), *map(str, arguments)], input=data, stdout=subprocess.PIPE,
                          env=os.environ | ({"ARKLT_CPU": cpu} if cpu else {}), check=False)
    if done.returncode == SKIPPED:
        raise unittest.SkipTest(done.stdout.decode())
    done.check_returncode()
    return done.stdout


def levels_of(packets):
    return b"".join(plane.levels.tobytes() for packet in packets for plane in packet.planes)


def take_samples(data, plane, count):
    """The first `count` samples of `data` as doubles, and the rest of it."""
    size = (1, 1, 2, 2, 3, 3, 4, 4, 4, 8)[plane.type]
    own, rest = data[:count * size], data[count * size:]
    if plane.type >= 8:
        return np.frombuffer(own, f"<f{size}").astype(float), rest
    values = np.frombuffer(own, "u1").reshape(count, size) @ 256.0 ** np.arange(size)
    return np.where(plane.type % 2 * values >= 256**size / 2, values - 256**size, values), rest


def take_frame(data, packet):
    planes = []
    for plane in packet.planes:
        values, data = take_samples(data, plane, packet.length or plane.width * plane.height)
        planes.append(values)
    return planes, data


def fits(frame, packet):
    """The library may invert samples of up to 16 bits in single precision."""
    precision = 1e-5 if all(plane.bits <= 16 for plane in packet.planes) else 1e-11
    slack = precision * max(np.abs(plane.levels).max() * packet.step + 2**min(plane.bits, 16) * (plane.type < 8)
                            for plane in packet.planes)
    for plane, found, exact in zip(packet.planes, frame, plain.samples(packet)):
        ends = np.array([exact - slack, exact + slack])
        if plane.type < 8:
            low = -(plane.type % 2) * 2 ** (plane.bits - 1)
            ends = np.clip(np.rint(ends), low, low + 2**plane.bits - 1)
        ends = ends.astype("f4" if plane.type == 8 else "f8")
        if not np.all((ends[0] <= found) & (found <= ends[1])):
            return False
    return True


def max_error(frame, packet):
    """The max error of a coefficient in steps, over the blocks that lie wholly in their planes."""
    errors = [source - decoded for source, decoded in zip(frame, plain.samples(packet))]
    if packet.rotated:
        R, G, B = errors[:3]
        errors[:3] = (R + G + B) / 3**0.5, (R - B) / 2**0.5, (R - 2 * G + B) / 6**0.5
    worst, width, height = 0, packet.block_width, packet.block_height
    for plane, error in zip(packet.planes, errors):
        error = error[:len(error) // plane.width * plane.width].reshape(-1, plane.width)
        for y, x in np.ndindex(len(error) // height, plane.width // width):
            (Wh, _), (Wv, _) = plain.bases(packet, plane, (y, x))
            block = error[y * height:(y + 1) * height, x * width:(x + 1) * width]
            worst = max(worst, np.abs(Wv @ block @ Wh.T).max())
    return worst / packet.step


def features(packet):
    first = packet.planes[0]
    found = {"plain": True, "audio": not packet.video, "rotated": packet.rotated, "deep": first.bits > 8,
             "slices": len(packet.slices) > 1, "choices": first.choices.any(), "damaged": packet.damaged,
             "large levels": np.abs(first.levels).max() >= (2**28, 2**11)[packet.scheme]}
    return {(packet.scheme, name) for name, present in found.items() if present}


class Conformance(unittest.TestCase):
    def assert_agreement(self, data, *more):
        """The packets of `data` show every feature of both schemes, and `more` of the adaptive one."""
        packets = plain.decode_all(data)
        levels, samples = exchange("levels", data=data), exchange("samples", data=data)
        for i, packet in enumerate(packets):
            expected = levels_of([packet])
            self.assertTrue(levels.startswith(expected), f"the levels of packet {i} differ")
            levels = levels[len(expected):]
            found, samples = take_frame(samples, packet)
            self.assertTrue(packet.damaged or fits(found, packet), f"the samples of packet {i} differ")
        self.assertEqual(levels + samples, b"")
        wanted = {(scheme, name) for scheme in (0, 1)
                  for name in ("rotated", "deep", "slices", "choices", "large levels")}
        self.assertEqual(set().union(*map(features, packets)),
                         wanted | {(1, "plain"), *((0, name) for name in ("plain", "audio", *more))})
        return packets

    def test_the_fixtures_keep_their_levels_and_samples(self):
        digests = dict(line.split()[::-1] for line in (FIXTURES / "levels.sha256").read_text().splitlines())
        files = {path.name: path.read_bytes() for path in sorted(FIXTURES.glob("*.arklt"))}
        self.assertEqual({name: hashlib.sha256(exchange("levels", data=data)).hexdigest()
                          for name, data in files.items()}, digests)
        self.assert_agreement(b"".join(files.values()))

    def test_the_encoder_writes_what_the_page_says_and_keeps_each_coefficient_within_the_step(self):
        sources = exchange("sources", CLIPS)
        for i, packet in enumerate(self.assert_agreement(exchange("write", CLIPS))):
            frame, sources = take_frame(sources, packet)
            self.assertLessEqual(max_error(frame, packet), 1, f"clip {i}")

    def test_any_levels_shapes_and_slice_cuts_decode_as_the_page_says(self):
        self.assert_agreement(b"".join(map(forge.packet, range(CLIPS))), "damaged")

    def test_samples_far_out_of_range_are_clamped(self):
        data = b"".join(forge.grey(seed, scheme, step=step)
                        for seed in range(3) for scheme in (0, 1) for step in HUGE_STEPS)
        samples = exchange("samples", data=data)
        for packet in plain.decode_all(data):
            frame, samples = take_frame(samples, packet)
            self.assertTrue(packet.damaged or fits(frame, packet), (packet.scheme, packet.step))

    def test_a_header_that_breaks_a_rule_is_refused_by_name(self):
        def plane(*fields):
            return {"planes": bytes(fields)}

        cases = [
            ({}, ""), ({"scheme": 2}, "scheme 2 .* newer"), ({"tools": 2}, "tools 0x02 is newer"),
            ({"tools": 1}, "rotated planes"), ({"counts": (2**32, 8, 1, 0, 1)}, "more than 32 bits"),
            ({"counts": (4, 8, 1, 0, 1)}, "scheme cannot hold"), ({"counts": (0, 8, 1, 0, 1)}, "block width is 0"),
            ({"counts": (8, 8, 5, 0, 1)}, "plane count 5"), ({"counts": (8, 8, 1, 9, 1)}, "sample count 9"),
            ({"counts": (8, 8, 1, 0, 0)}, "slice count is 0"), ({"counts": (8, 8, 1, 0, 1025)}, "slice count 1025"),
            ({"counts": (8, 8, 1, 0, 2)}, "run past the header"), ({"step": 0}, "step"), ({"step": np.nan}, "step"),
            ({"palette": bytes([17] * 18)}, "over 16 entries"), (plane(100, 16, 0, 8, 254), "palette of 0"),
            ({"palette": bytes([9] + [195] * 9)} | plane(100, 16, 0, 8, 254), "scheme cannot hold"),
            (plane(100, 16, 0, 8, 195, 99), "scheme cannot hold"), (plane(100, 16, 6, 32, 195, 195), "scheme cannot hold"),
            (plane(100, 16, 0, 8, 201, 195), "rho"), (plane(100, 16, 10, 8, 195, 195), "sample type 10"),
            (plane(0x81, 0x80, 1, 16, 0, 8, 195, 195), "plane width 16385"),
            ({"caps": b"\xa0\0"}, "caps"), ({"caps": b"\xff\0\0"}, "caps"), ({"caps": b"\x8f" * 500 + b"\0"}, "caps"),
        ]
        lines = exchange("errors", data=b"".join(forge.grey(None, **fields) for fields, _ in cases)).decode()
        for (fields, expected), line in zip(cases, lines.splitlines(), strict=True):
            self.assertRegex(line, expected or "^$", fields)

    def exchange_with(self, cpu):
        for writer, reader in (None, cpu), (cpu, None):
            data = exchange("write", 2 * CLIPS, cpu=writer)
            exchange("check", 2 * CLIPS, data=data, cpu=reader)
            self.assertTrue(exchange("levels", data=data, cpu=reader) == exchange("levels", data=data, cpu=writer))

    def test_packets_go_to_and_from_the_portable_kernels(self):
        self.exchange_with("c")

    def test_packets_go_to_and_from_avx2(self):
        self.exchange_with("avx2")

    def test_packets_go_to_and_from_avx512(self):
        self.exchange_with("avx512")


try:
    exchange("write", 0)
except unittest.SkipTest as reason:
    print(f"skipped: {reason}")
    sys.exit(SKIPPED)
unittest.main(argv=[sys.argv[0], "-v"])
