"""A plain decoder of format version 2, written from docs/packets.md alone.

It follows the page's order and names, and takes its constants from the page's tables."""
import functools
import math
import re
import struct
import zlib
from pathlib import Path
from types import SimpleNamespace

import numpy as np

MAGIC = b"\x89ARKLT\r\n\x1a\n\x00\xff"
PAGE = (Path(__file__).parent / "../../docs/packets.md").read_text()


def listing(heading):
    return re.search(f"### {heading}\n.*?```text\n(.*?)\n```", PAGE, re.S)[1].splitlines()


def table(heading):
    return [[[int(n) for n in cell.split()] for cell in line.split("|")[1:]]
            for line in listing(heading)]


PHRASES = [line.split('"')[1].encode() for line in listing("Phrases")]
WEIGHTS = table("Context weights")
SHAPES = table("Token shapes")
PREDICTORS = [sum(line, []) for line in table("Predictor weights")]


class Damaged(Exception):
    """A slice breaks a rule."""


def rule(holds):
    if not holds:
        raise Damaged


def ceiling(a, b):
    return -(-a // b)


# The header

class Fields:
    def __init__(self, data):
        self.data, self.at = data, 0

    def take(self, code):
        value, = struct.unpack_from("<" + code, self.data, self.at)
        self.at += struct.calcsize(code)
        return value

    def number(self):
        byte = self.take("B")
        return byte if byte < 128 else byte - 128 + 128 * self.number()

    def rho(self):
        byte = self.take("B")
        return self.take("d") if byte == 255 else None if byte == 254 else (byte - 100) / 100

    def text(self):
        text = b""
        while byte := self.take("B"):
            if byte == 255:
                text += bytes([self.take("B")])
            else:
                text += bytes([byte]) if byte < 128 else PHRASES[byte - 128]
        return text


def read_plane(fields, packet, index):
    plane = SimpleNamespace(index=index)
    if packet.video:
        plane.width, plane.height = fields.number(), fields.number()
    else:
        plane.width, plane.height = packet.block_width, ceiling(packet.length, packet.block_width)
    plane.type, plane.bits = fields.take("B"), fields.take("B")
    horizontal = fields.rho()
    plane.rho = None if horizontal is None else (horizontal, fields.rho())
    plane.columns = ceiling(plane.width, packet.block_width)
    plane.rows = ceiling(plane.height, packet.block_height)
    plane.stores_choices = (plane.rho is None and len(packet.palette) > 1
                            and not (packet.rotated and index in (1, 2)))
    grid = plane.rows, plane.columns
    plane.levels = np.zeros((*grid, packet.block_height, packet.block_width), np.int64)
    plane.choices = np.zeros((*grid, 2), int)
    return plane


def read_header(data):
    magic, version, media, kind, header, payload = struct.unpack_from("<12sHBBII", data)
    assert (magic, version, kind) == (MAGIC, 2, 3)
    assert struct.unpack_from("<II", data, 56) == (zlib.crc32(data[64:header]), zlib.crc32(data[:60]))
    fields = Fields(data[64:header])
    packet = SimpleNamespace(video=media == 0, header_size=header, size=header + payload)
    packet.scheme, packet.rotated = fields.take("B"), fields.take("B") == 1
    packet.block_width, packet.block_height, planes, packet.length, slices = (
        fields.number() for _ in range(5))
    packet.step = fields.take("d")
    packet.palette = [fields.rho() for _ in range(fields.take("B"))]
    packet.planes = [read_plane(fields, packet, i) for i in range(planes)]
    packet.caps = fields.text()
    packet.slices, at = [], header
    for _ in range(slices):
        size = fields.number()
        packet.slices.append(SimpleNamespace(at=at, size=size, crc_at=64 + fields.at,
                                             crc=fields.take("I")))
        at += size
    assert at == packet.size
    return packet


# The range decoder

def models(*chances):
    return [[p, 0] for p in chances]


class RangeDecoder:
    def __init__(self, stream):
        self.bytes = iter(stream[4:])
        self.range, self.code = 2**32 - 1, int.from_bytes(stream[:4].ljust(4, b"\0"), "big")

    def bit(self, p):
        split = self.range * p >> 16
        bit = self.code >= split
        if bit:
            self.code -= split
            self.range -= split
        else:
            self.range = split
        while self.range < 2**24:
            self.range <<= 8
            self.code = ((self.code << 8) + next(self.bytes, 0)) % 2**32
        return bit

    def plain(self, count):
        number = 0
        for _ in range(count):
            number = 2 * number + self.bit(32768)
        return number

    def modelled(self, model):
        p, n = model
        bit, rate = self.bit(p), 4 + n // 32
        model[:] = p - (p >> rate) if bit else p + ((65535 - p) >> rate), min(n + 1, 96)
        return bit

    def unary(self, limit, listed):
        count = 0
        while count < limit and self.modelled(listed[min(count, len(listed) - 1)]):
            count += 1
        return count


# The adaptive scheme

OWN = [(0, -1, 4), (-1, 0, 4), (0, -2, 2), (-2, 0, 2), (-1, -1, 1), (-1, 1, 3)]
OWN_IN_FIRST_ROW = OWN + [(0, -3, 2), (0, -4, 1)]
LEFT = [(0, 0, 3)]
ABOVE = [(0, 0, 3), (0, 1, 2), (1, 0, 2)]


class AdaptiveSlice:
    def __init__(self, packet, data):
        self.packet, self.stream = packet, RangeDecoder(data)
        starts = [2**20 // (17 + s) for s in (0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 32, 48)]
        sets = [SimpleNamespace(values=[[models(p, p, p, p) for p in starts] for _ in range(4)],
                                choices=[[models(*[32768] * 4) for _ in "01"] for _ in "hv"])
                for _ in range(2)]
        self.states = [SimpleNamespace(set=sets[packet.video and plane.index > 0], choice=(0, 0),
                                       extent=0, scale=0, above=None) for plane in packet.planes]

    def value(self, state, kind, s):
        e = s.bit_length()
        shift = max(e - 6, 0)
        context = s if e < 3 else 2 * min(e - 1, 6) + (s >> (e - 2)) % 2
        high = self.stream.unary(12, state.set.values[kind][context])
        if high == 12:
            k = 0
            while self.stream.plain(1):
                k += 1
                rule(k <= 52 - shift)
            high += 2**k + self.stream.plain(k) - 1
        magnitude = (high << shift) + self.stream.plain(shift)
        rule(magnitude <= 2**52)
        return -magnitude if magnitude and self.stream.plain(1) else magnitude

    def scale(self, v, h, own, left, above):
        total = weights = 0
        for block, terms in (own, OWN if v else OWN_IN_FIRST_ROW), (left, LEFT), (above, ABOVE):
            for down, across, weight in terms if block else ():
                y, x = v + down, h + across
                if 0 <= y < len(block) and 0 <= x < len(block[0]) and (y or x or not self.packet.video):
                    total += weight * abs(block[y][x])
                    weights += weight
        return total and ceiling(16 * total, weights)

    def block(self, state, left, above, corner):
        width, height = self.packet.block_width, self.packet.block_height
        q = [[0] * width for _ in range(height)]
        extent = width + height - 1
        if width * height >= 128:
            state.extent += self.value(state, 3, 4 * state.extent)
            rule(0 <= state.extent <= extent)
            extent = state.extent
        if self.packet.video:
            error = self.value(state, 2, state.scale)
            state.scale = state.scale // 2 + 8 * abs(error)
            known = [block[0][0] for block in (left, above) if block]
            if corner:
                known = [sorted([*known, sum(known) - corner[0][0]])[1]]
            q[0][0] = error + sum(known)
        for v in range(height):
            for h in range(min(width, extent - v)):
                if v or h or not self.packet.video:
                    q[v][h] = self.value(state, v + h >= 3, self.scale(v, h, q, left, above))
        rule(all(abs(level) <= 2**50 for line in q for level in line))
        return q

    def row(self, plane, y):
        state, row = self.states[plane.index], []
        for x in range(plane.columns):
            if plane.stores_choices:
                state.choice = [self.stream.unary(len(self.packet.palette) - 1, lists[last > 0])
                                for lists, last in zip(state.set.choices, state.choice)]
                plane.choices[y, x] = state.choice
            above = state.above
            row.append(self.block(state, x and row[x - 1], above and above[x],
                                  above and x and above[x - 1]))
        plane.levels[y] = state.above = row

    def finish(self):
        pass


# The lane scheme

def token_table(a):
    """For each of the 2,048 slots: its token (None for the escape), start and frequency."""
    frequency, rest = {0: a[0]}, 2048 - a[0]
    for k in range(1, 31):
        share = a[k] if k < 3 else 24 * a[3] // (21 + k)
        frequency[k] = frequency[-k] = min(max((rest * share + 256) // 512, 1), (rest - 1) // 2)
        rest -= 2 * frequency[k]
    slots = [(None, 0, rest)] * rest
    for token in range(-30, 31):
        slots += [(token, len(slots), frequency[token])] * frequency[token]
    assert len(slots) == 2048
    return slots


TOKENS = [[token_table(shape) for shape in line] for line in SHAPES]
MODES = [(v, d - v) for d in range(1, 15) for v in range(8) if 0 <= d - v < 8]
ERROR = "error"


def signed15(number):
    return (number + 2**14) % 2**15 - 2**14


def magnitudes(row, columns, places):
    """A row is a list of blocks, and a block maps its modes and ERROR to values."""
    return sum(min(abs(row[x].get(place, 0)), 63)
               for x in columns if 0 <= x < len(row) for place in places)


def neighbourhood(place):
    """The family, the class, and the modes that are near, in the ring, recent and onward."""
    if place == ERROR:
        first = [(0, 1), (1, 0)]
        return 3, 27, first, [(0, 2), (1, 1), (2, 0)], [m for m in MODES if sum(m) in (2, 3)], first
    v, h = place
    d = v + h
    return ((d > 2) + (d > 5), h - 1 if v == 0 else v + 6 if h == 0 else d + 12,
            [(v, h - 1), (v - 1, h)], [(v - 1, h - 1), (v, h - 2), (v - 2, h), (v - 1, h + 1)],
            [m for m in MODES if sum(m) in (d - 1, d - 2)], [(v, h + 1), (v + 1, h)])


NEIGHBOURHOODS = {place: neighbourhood(place) for place in [*MODES, ERROR]}


def slope(q, other, modes):
    """`across` or `down`, and its roughness."""
    a, b = ([block.get(mode, 0) for mode in modes] for block in (q, other))
    return [a[0] + b[0], a[1] - b[1], a[2] + b[2]], abs(a[0] - b[0]) + abs(a[1]) + abs(b[1])


class LaneSlice:
    def __init__(self, packet, data):
        side = 3 + int.from_bytes(data[:3], "little")
        rule(len(data) >= side + 64 and (len(data) - side) % 2 == 0)
        self.packet, self.side = packet, RangeDecoder(data[3:side])
        self.x = list(struct.unpack_from("<16I", data, side))
        rule(all(2**15 <= x < 2**31 for x in self.x))
        self.words = np.frombuffer(data[side + 64:], "<u2").tolist()[::-1]
        self.extent_models = [models(38000, 25000, 17000, 4000) for _ in range(2)]
        self.choice_models = [[models(p, 26000, 26000) for p in (63000, 52000, 42000, 30000)]
                              for _ in "hv"]
        self.rows = [[[], []] for _ in packet.planes]  # of this slice; the latest is last
        self.extents = [[] for _ in packet.planes]

    def refill(self):
        for lane, x in enumerate(self.x):
            if x < 2**15:
                rule(self.words)
                self.x[lane] = (x << 16) + self.words.pop()

    def step(self, family, contexts):
        tokens, values = [], []
        for lane, (x, c) in enumerate(zip(self.x, contexts)):
            token, start, f = TOKENS[c][family][x % 2048]
            self.x[lane] = f * (x >> 11) + x % 2048 - start
            tokens.append(token)
        self.refill()
        for lane, (x, c, token) in enumerate(zip(self.x, contexts, tokens)):
            n = 15 if token is None else max((c - 20) >> 1, 0)
            m = 15 - n
            r = x % 2**15 >> m
            self.x[lane] = (x >> 15 << m) + x % 2**m
            values.append(signed15(r) if token is None else token * 2**n + r - (2**n >> 1))
        self.refill()
        return values

    def context(self, plane, row, x, place):
        _, class_, near, ring, recent, onward = NEIGHBOURHOODS[place]
        first, above = self.packet.planes[0], self.rows[plane.index][-1]
        follows = plane.index in (1, 2) and plane.columns in (first.columns, ceiling(first.columns, 2))
        kind = plane.index if follows else 0
        luma_rows = self.rows[0][-1], self.rows[0][-2 if plane.rows < first.rows else -1]
        luma_columns = (2 * x, 2 * x + 1) if plane.columns < first.columns else (x, x)
        terms = [1, magnitudes(row, [x], near), magnitudes(row, [x], ring),
                 magnitudes(row, [x], recent), magnitudes(row, [x - 1, x + 1], near),
                 magnitudes(above, [x], [place]), magnitudes(above, [x - 1, x + 1], [place]),
                 magnitudes(above, [x], onward),
                 kind and sum(magnitudes(luma, luma_columns, [place]) for luma in luma_rows),
                 kind == 2 and magnitudes(self.rows[1][-1], [x], [place])]
        terms += [0, 0] if above else terms[:2]
        s = sum(term * weight for term, weight in zip(terms, WEIGHTS[class_][kind])) % 65536
        e = s.bit_length() - 1
        return 0 if s < 2 else 2 * e + (s >> (e - 1)) % 2

    def read_extents(self, plane):
        extents, above = [], self.extents[plane.index]
        for group in range(ceiling(plane.columns, 16)):
            known = above[group:group + 1] + extents[-1:] or [0]
            up, left = known[0], known[-1]
            four = self.extent_models[plane.index > 0]
            extents.append(next((E for E in (0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12)
                                 if not self.side.modelled(four[2 * (up > E) + (left > E)])), 14))
        self.extents[plane.index] = extents
        return extents

    def read_choice(self, block):
        activities = [magnitudes([block], [0], [mode for mode in MODES if mode[axis]])
                      for axis in (1, 0)]
        if not any(activities):
            return 0, 0
        return [self.side.unary(len(self.packet.palette) - 1, lists[(a > 2) + (a > 10) + (a > 30)])
                for lists, a in zip(self.choice_models, activities)]

    def predict(self, plane, row, x):
        above = self.rows[plane.index][-1][:plane.columns]
        across, A = slope(row[x], row[x - 1] if x else {}, [(0, 1), (0, 2), (0, 3)])
        down, D = slope(row[x], above[x] if above else {}, [(1, 0), (2, 0), (3, 0)])
        B = row[x - 1]["level"] if x else above[0]["level"] if above else 0
        tops = [above[i if 0 <= i < len(above) else x]["level"] - B if above else 0
                for i in (x, x - 1, x + 1)]
        class_ = 3 if not above else 4 if x == 0 else 1 + (A > 2 * D + 2) - (D > 2 * A + 2)
        t = sum(value * weight for value, weight in zip(tops + across + down, PREDICTORS[class_]))
        return B + ((t + 128) >> 8)

    def row(self, plane, y):
        extents = self.read_extents(plane)
        row = [{} for _ in range(16 * len(extents))]
        for place in [*MODES, ERROR]:
            for group, extent in enumerate(extents):
                if place == ERROR or extent >= sum(place):
                    lanes = range(16 * group, 16 * group + 16)
                    contexts = [self.context(plane, row, x, place) for x in lanes]
                    for x, value in zip(lanes, self.step(NEIGHBOURHOODS[place][0], contexts)):
                        row[x][place] = value
        for x, block in enumerate(row[:plane.columns]):
            if plane.stores_choices:
                plane.choices[y, x] = self.read_choice(block)
            block["level"] = signed15(block[ERROR] + self.predict(plane, row, x))
            plane.levels[y, x].flat = [block["level"], *(block.get(divmod(i, 8), 0) for i in range(1, 64))]
        self.rows[plane.index].append(row)

    def finish(self):
        rule(not self.words and self.x == [2**15] * 16)


# Slices and packets

def rows_of_slice(packet, i):
    R, n = packet.planes[0].rows, len(packet.slices)
    return [(plane, y) for r in range(R * i // n, R * (i + 1) // n) for plane in packet.planes
            for y in range(plane.rows * r // R, plane.rows * (r + 1) // R)]


def decode(data):
    """The packet at the start of `data`. Its `damaged` slices are left at level 0."""
    packet = read_header(data)
    packet.damaged = []
    for i, entry in enumerate(packet.slices):
        stream = data[entry.at:entry.at + entry.size]
        try:
            rule(zlib.crc32(stream) == entry.crc)
            reader = (AdaptiveSlice, LaneSlice)[packet.scheme](packet, stream)
            for plane, y in rows_of_slice(packet, i):
                reader.row(plane, y)
            reader.finish()
        except Damaged:
            packet.damaged.append(i)
            for plane, y in rows_of_slice(packet, i):
                plane.levels[y] = 0
    if packet.rotated:
        packet.planes[1].choices = packet.planes[2].choices = packet.planes[0].choices
    return packet


def decode_all(data):
    packets = []
    while data:
        packets.append(decode(data))
        data = data[packets[-1].size:]
    return packets


# From levels to samples

def eigenvectors(size, rho):
    """The inverse of [rho^|i-j|] is tridiagonal, and keeps its eigenvectors at rho 1, 0 and -1."""
    inverse = -np.eye(size, k=1) - np.eye(size, k=-1)
    inverse[0, 0] -= rho
    inverse[-1, -1] -= rho
    rows = np.linalg.eigh(inverse if rho >= 0 else -inverse)[1].T
    return rows * np.sign(rows[:, :1])


@functools.cache
def basis(size, rho):
    W = eigenvectors(size, rho)
    return W, W.sum(axis=1) / math.sqrt(size) if rho >= 0 else np.eye(size)[0]


def bases(packet, plane, at):
    """W and g of a block, horizontal and then vertical."""
    rho = plane.rho or [packet.palette[entry] for entry in plane.choices[at]]
    return basis(packet.block_width, rho[0]), basis(packet.block_height, rho[1])


def samples(packet):
    """Each plane's samples in raster order, before they are rounded and clamped."""
    planes = []
    for plane in packet.planes:
        blocks = packet.step * plane.levels
        for at in np.ndindex(plane.rows, plane.columns):
            (Wh, gh), (Wv, gv) = bases(packet, plane, at)
            C = blocks[at]
            if packet.video:
                level, C[0, 0] = C[0, 0], 0
                C += level * np.outer(gv, gh)
            blocks[at] = Wv.T @ C @ Wh
        whole = np.block([list(row) for row in blocks])[:plane.height, :plane.width]
        planes.append(whole.ravel()[:packet.length or None])
    if packet.rotated:
        A, B, C = (plane / math.sqrt(n) for plane, n in zip(planes, (3, 2, 6)))
        planes[:3] = A + B + C, A - 2 * C, A - B + C
    unsigned = 0, 2, 4, 6
    return [values + (2 ** (plane.bits - 1) if plane.type in unsigned else 0)
            for values, plane in zip(planes, packet.planes)]
