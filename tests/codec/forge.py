"""Seeded version 2 packets that no encoder would write: any shapes, slice cuts, levels and choices.

Each slice comes from running the plain decoder on made-up symbols, and coding those."""
import random
import struct
import zlib

import plain


class RangeForge(plain.RangeDecoder):
    """Makes up bits, of which about `share` of the modelled ones are 1."""

    def __init__(self, chance, share):
        self.chance, self.share = chance, share
        self.range, self.low, self.size = 2**32 - 1, 0, 4

    def bit(self, p):
        split, bit = self.range * p >> 16, self.chance.random() < (0.5 if p == 32768 else self.share)
        self.low, self.range = (self.low + split, self.range - split) if bit else (self.low, split)
        while self.range < 2**24:
            self.range, self.low, self.size = self.range << 8, self.low << 8, self.size + 1
        return bit

    def written(self):
        return self.low.to_bytes(self.size, "big").rstrip(b"\0")


class AdaptiveForge(plain.AdaptiveSlice):
    """Where most bits are 1, the levels grow until they break a rule."""

    def __init__(self, packet, chance):
        super().__init__(packet, b"")
        self.stream = RangeForge(chance, chance.choice([0.2, 0.6, 0.75, 0.8, 0.85, 0.9]))

    def written(self):
        return self.stream.written()


class LaneForge(plain.LaneSlice):
    def __init__(self, packet, chance):
        super().__init__(packet, bytes(3) + struct.pack("<16I", *[2**15] * 16))
        self.side = RangeForge(chance, chance.choice([0.5, 0.8, 0.9]))
        self.chance, self.escapes = chance, chance.choice([0, 0.01, 0.2, 1])
        self.symbols = []  # lane, start, frequency and precision

    def step(self, family, contexts):
        tokens, raw, values = [], [], []
        for lane, c in enumerate(contexts):
            slot = 0 if self.chance.random() < self.escapes else self.chance.randrange(2048)
            token, start, f = plain.TOKENS[c][family][slot]
            n = 15 if token is None else max((c - 20) >> 1, 0)
            r = self.chance.choice([self.chance.randrange(2**n), 2**n >> 1, (2**n - 1) >> 1])
            tokens.append((lane, start, f, 11))
            raw.append((lane, r << 15 - n, 1 << 15 - n, 15))
            values.append(plain.signed15(r) if token is None else token * 2**n + r - (2**n >> 1))
        self.symbols += tokens + raw
        return values

    def written(self):
        x, words, side = [2**15] * 16, [], self.side.written()
        for lane, start, f, precision in reversed(self.symbols):
            if x[lane] >= f << 31 - precision:
                words.append(x[lane] % 2**16)
                x[lane] >>= 16
            x[lane] = (x[lane] // f << precision) + x[lane] % f + start
        return len(side).to_bytes(3, "little") + side + struct.pack(f"<16I{len(words)}H", *x, *words[::-1])


def number(value):
    return bytes([value]) if value < 128 else bytes([value % 128 + 128]) + number(value // 128)


def assemble(video, fields, slices, spare=b""):
    header = fields + b"".join(number(len(s)) + struct.pack("<I", zlib.crc32(s)) for s in slices) + spare
    payload = b"".join(slices)
    prefix = struct.pack("<12sHBBIIQQI12xI", plain.MAGIC, 2, not video, 3, 64 + len(header), len(payload),
                         0, 2**64 - 1, 0, zlib.crc32(header))
    return prefix + struct.pack("<I", zlib.crc32(prefix)) + header + payload


def describe(chance, lanes, video):
    """The header up to its slices, and their number."""
    def rho():
        exact = b"\xff" + struct.pack("<d", chance.uniform(0 if lanes else -1, 1))
        return chance.choice([exact, *(bytes([b]) for b in (100, 160, 195, 200) + (0, 70) * (not lanes))])

    block = (8, 8) if lanes else (chance.choice([1, 2, 5, 8, 16, 64]), chance.choice([1, 2, 3, 8]))
    count = chance.choice([1, 2, 3, 3, 4] if video else [1, 2, 6])
    rotated = video and count > 2 and chance.random() < 0.3
    palette = [rho() for _ in range(chance.choice([0, 1, 2, 3, 8 if lanes else 16]))]
    width, height = chance.randint(1, chance.choice([50, 280]) if lanes else 30), chance.randint(1, 30)
    length = 0 if video else chance.randint(1, 400)
    rows = plain.ceiling(height if video else plain.ceiling(length, block[0]), block[1])
    slices = chance.choice([1, plain.ceiling(rows, 2), chance.randint(1, rows)])
    planes = []
    for i in range(count):
        if i == 0 or not rotated or i == 3:
            size = [chance.choice([n, n, (n + 1) // 2, (n + 1) // 2, chance.randint(1, n + 20)]) if i else n
                    for n in (width, height)]
            transform = b"\xfe" if palette and chance.random() < 0.8 else rho() + rho()
        kinds = [(0, 8), (0, 8), (0, 8), (1, 8), (2, 10), (3, 16)] + [(6, 32), (8, 32), (9, 64)] * (not lanes)
        planes.append(b"".join(map(number, size * video)) + bytes(chance.choice(kinds)) + transform)
    return (bytes([lanes, rotated]) + b"".join(map(number, (*block, count, length, slices)))
            + struct.pack("<d", chance.choice([2**-10, 0.1, 1, 7.5, 1e7])) + bytes([len(palette)])
            + b"".join(palette + planes) + bytes([130 if video else 131, 0])), slices


def fill(chance, video, fields, count):
    empty, slices = plain.read_header(assemble(video, fields, [b""] * count)), []
    for i in range(count):
        forge = (AdaptiveForge, LaneForge)[empty.scheme](empty, chance)
        try:
            for plane, y in plain.rows_of_slice(empty, i):
                forge.row(plane, y)
        except plain.Damaged:
            pass
        slices.append(forge.written())
    return assemble(video, fields, slices, chance.choice([b"", b"spare"]))


def packet(seed):
    """Seeds take turns: the lane scheme, adaptive video and audio."""
    chance, lanes, video = random.Random(seed), seed % 3 == 0, seed % 3 < 2
    return fill(chance, video, *describe(chance, lanes, video))


def grey(seed, scheme=1, tools=0, counts=(8, 8, 1, 0, 1), step=1.0, palette=b"\0",
         planes=bytes([100, 16, 0, 8, 195, 195]), caps=b"\x82\0"):
    """An 8-bit picture of 100 by 16, unless a field says otherwise."""
    fields = (bytes([scheme, tools]) + b"".join(map(number, counts)) + struct.pack("<d", step)
              + palette + planes + caps)
    return assemble(True, fields, [b""]) if seed is None else fill(random.Random(seed), True, fields, 1)
