"""Usage: fit.py LEVELS PICTURE... > lib/entropy/fitted.c

One round of fitting the constants of the lane scheme. LEVELS is the program built from levels.c,
and the pictures have sides that are multiples of 16. The encoder's decisions depend on the
constants, so build and fit again until the sizes settle. The constants are part of format version
2: a new fit can only ever serve a new scheme.

The pictures are coded with rho 1, so that the DCT has the tables fitted for it. Each packet counts
by its share of bits saved, as in a BD-rate.
"""
import os
import subprocess
import sys

import numpy as np

STEPS = 1.5, 4, 8, 16, 32, 64
STEP_WEIGHTS = 0.2, 1, 1, 1, 1, 0.3
EXTENTS = np.array([0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14])
ORDER = sorted(((v, h) for v in range(8) for h in range(8)), key=lambda mode: (sum(mode), mode))[1:]
ERROR, CLASSES, CONTEXTS, TOTAL = 64, 28, 32, 2048
RNG = np.random.default_rng(1)


def slot(v, h):
    return 8 * v + h if 0 <= v < 8 and 0 <= h < 8 else 0


def rules():
    """Slot, diagonal, class, and the near, ring and onward slots, in coding order."""
    for v, h in ORDER:
        yield (slot(v, h), v + h, h - 1 if v == 0 else v + 6 if h == 0 else v + h + 12,
               [slot(v, h - 1), slot(v - 1, h)],
               [slot(v - 1, h - 1), slot(v, h - 2), slot(v - 2, h), slot(v - 1, h + 1)],
               [slot(v, h + 1), slot(v + 1, h)])
    yield ERROR, 4, CLASSES - 1, [1, 8], [2, 9, 16, 0], [1, 8]


def moved(array, columns):
    """Each block's neighbour that many columns to the left, or 0."""
    return np.pad(array, [(0, 0)] * (array.ndim - 1) + [(1, 1)])[..., 1 - columns:][..., :array.shape[-1]]


class Plane:
    """The levels of one plane as [slot][row][column]."""

    def __init__(self, levels, kind, first_rows, weight):
        self.levels = np.concatenate([levels, levels[:1] * 0]).astype(np.int16)
        self.kind, self.weight = kind, weight
        self.first = np.zeros(levels.shape[1:], bool)
        self.first[first_rows] = True
        reach = np.max([(v + h) * (levels[slot(v, h)] != 0) for v, h in ORDER], 0)
        reach = reach.reshape(len(reach), -1, 16).max(2).repeat(16, 1)
        self.extents = EXTENTS[np.searchsorted(EXTENTS, reach)]

    def above(self, array):
        return np.roll(array, 1, -2) * ~self.first

    def predictor_terms(self):
        """The class, the level before each block, and the nine terms."""
        own = self.levels.astype(np.int32)
        up, left, level = self.above(own), moved(own, 1), own[0]
        inner = np.arange(level.shape[1]) > 0
        before = np.where(inner, left[0], up[0])
        edges = [[own[i] + other[i], own[2 * i] - other[2 * i], own[3 * i] + other[3 * i],
                  abs(own[i] - other[i]) + abs(own[2 * i]) + abs(other[2 * i])] * there
                 for i, other, there in ((1, left, inner[None, None]), (8, up, ~self.first[None]))]
        across, down = edges[0][3], edges[1][3]
        kind = np.where(self.first, 3, np.where(inner, 1 + (across > 2 * down + 2) - (down > 2 * across + 2), 4))
        row = np.pad(up[0], [(0, 0), (1, 1)], "edge")
        tops = [(top - before) * ~self.first for top in (up[0], row[:, :-2], row[:, 2:])]
        return kind, before, np.stack([*tops, *edges[0][:3], *edges[1][:3]], -1)

    def predict(self, weights):
        kind, before, terms = self.predictor_terms()
        self.levels[ERROR] = self.levels[0] - before - ((terms * weights[kind]).sum(-1) + 128 >> 8)
        self.magnitudes = np.minimum(abs(self.levels), 63)
        self.magnitudes[0] = 0

    def symbols(self, planes):
        """For each rule: the class, and the terms, sizes and levels of its coded symbols, and its family."""
        own, none = self.magnitudes, self.magnitudes * 0
        up, luma = self.above(own), none
        if self.kind:
            full = planes[0].magnitudes
            luma = full[:, ::2, ::2] + full[:, ::2, 1::2] + full[:, 1::2, ::2] + full[:, 1::2, 1::2]
        sibling = planes[1].magnitudes if self.kind == 2 else none
        diagonals = [sum(own[slot(v, d - v)] for v in range(8)) for d in range(15)]
        for at, diagonal, kind, near, ring, onward in rules():
            close, level = own[near[0]] + own[near[1]], self.levels[at]
            terms = [np.ones_like(close), close, sum(own[i] for i in ring),
                     diagonals[diagonal - 1] + diagonals[max(diagonal - 2, 0)],
                     moved(close, 1) + moved(close, -1), up[at], moved(up[at], 1) + moved(up[at], -1),
                     up[onward[0]] + up[onward[1]], luma[at], sibling[at], self.first, close * self.first]
            family = 3 if at == ERROR else (diagonal > 2) + (diagonal > 5)
            coded = np.flatnonzero(self.extents >= diagonal * (at != ERROR))
            yield kind, np.stack(terms).reshape(12, -1).take(coded, 1), own[at].take(coded), level.take(coded), family


def encode(program, path):
    width, height = map(int, subprocess.check_output(
        ["ffprobe", "-v", "error", "-show_entries", "stream=width,height", "-of", "csv=p=0", path]).split(b","))
    raw = subprocess.check_output(["ffmpeg", "-v", "error", "-i", path, "-f", "rawvideo", "-pix_fmt", "yuv420p", "-"])
    for step, weight in zip(STEPS, STEP_WEIGHTS):
        arguments = map(str, (2, step, os.environ.get("RHO", 1), width, height))
        data = np.frombuffer(subprocess.check_output([program, *arguments], input=raw), np.int64)
        tops = np.arange(data[1]) * (height // 8) // data[1]
        parts = np.split(data[2:], [width * height, width * height * 5 // 4])
        yield [Plane(part.reshape(height // 8 >> (kind > 0), -1, 64).transpose(2, 0, 1), kind,
                     tops >> (kind > 0), weight * 30000 / data[0]) for kind, part in enumerate(parts)]


def fit_predictor(planes):
    """Least absolute error, roughly, by reweighted least squares."""
    parts = [(*plane.predictor_terms(), plane.levels[0], plane.first * 0 + plane.weight) for plane in planes]
    kinds, before, terms, levels, weights = (
        np.concatenate([part.reshape(-1, *part.shape[2:]) for part in column]) for column in zip(*parts))
    for kind in range(5):
        x, y, base = terms[kinds == kind].astype(float), (levels - before)[kinds == kind], weights[kinds == kind]
        fitted = np.zeros(9)
        for _ in range(8):
            scaled = x.T * (base / (1 + (y - x @ fitted) ** 2) ** 0.75)
            fitted = np.linalg.solve(scaled @ x + 1e-3 * np.eye(9), scaled @ y)
        yield np.rint(256 * fitted).astype(int)


def fit_weights(terms, sizes, weights):
    """The most likely mean of a geometric distribution, in whole weights that are not negative."""
    fitted = np.full(12, 512 * (sizes.mean() + 0.01) / terms.sum(0).mean())
    for round in range(8):
        mean = fitted.astype(np.float32) @ terms / 512 + 1 / 512
        scaled = terms * (weights / (mean * (1 + mean)))
        square, target = (scaled @ terms.T).astype(float) + 1e-3 * np.eye(12), 512 * (scaled @ sizes)
        for sweep in range(40):
            for i in range(12):
                fitted[i] = max(0, fitted[i] + (target[i] - square[i] @ fitted) / square[i, i])
                if round == 7 and sweep > 30 and sweep - 31 >= np.sum(np.diag(square) > square[i, i]):
                    fitted[i] = np.rint(fitted[i])
    return np.rint(fitted).astype(int)


def frequencies(shape):
    """Of each token of the sizes 0 to 30, and then of the escape."""
    result, rest = [shape[0]], TOTAL - shape[0]
    for size in range(1, 31):
        share = shape[size] if size < 3 else shape[3] * 24 // (21 + size)
        result.append(min(max((rest * share + 256) // 512, 1), (rest - 1) // 2))
        rest -= 2 * result[-1]
    return np.array(result + [rest])


def shift_of(context):
    return np.maximum((context - 20) >> 1, 0)


def fit_shape(counts, context):
    """Descends from a geometric prior, which also stands in where there are no counts."""
    mean = 2 ** (context // 2 - 9.0 - shift_of(context)) * (1.2 + context % 2 * 0.5)
    counts = counts + 5 / (1 + mean) * (mean / (1 + mean)) ** np.arange(32)

    def bits(shape):
        found = frequencies(shape)
        escape = 15 - shift_of(context) - np.log2(found[-1])
        return counts[:31] @ np.where(found[:31], -np.log2(np.maximum(found[:31], 1)), escape) + counts[31] * escape

    best = [int(np.clip(TOTAL * counts[0] / counts.sum(), 1, TOTAL - 3)), 128, 128, 128]
    for stride in 32, 16, 8, 4, 2, 1, 1:
        for i, limit in enumerate((TOTAL - 3, 255, 255, 255)):
            best = min((best[:i] + [int(np.clip(best[i] + j * stride, 1, limit))] + best[i + 1:]
                        for j in (0, 1, -1, 2, -2, 3, -3, 4, -4)), key=bits)
    return best


def braced(values):
    return "{" + ", ".join(map(braced, values)) + "}" if np.ndim(values) else str(values)


def main(program, *paths):
    frames = [frame for path in paths for frame in encode(program, path)]
    planes = [plane for frame in frames for plane in frame]
    predictors = np.array(list(fit_predictor(planes)))
    for plane in planes:
        plane.predict(predictors)

    samples = {}
    for frame in frames:
        for plane in frame:
            for kind, terms, sizes, _, _ in plane.symbols(frame):
                kept = RNG.integers(0, max(len(sizes), 1), min(len(sizes), 2000))
                samples.setdefault((plane.kind, kind), []).append(
                    (terms[:, kept], sizes[kept], np.full(len(kept), plane.weight * len(sizes) / max(len(kept), 1))))
    weights = np.array([[fit_weights(*(np.concatenate(column, -1).astype(np.float32)
                                       for column in zip(*samples[plane, kind])))
                         for kind in range(CLASSES)] for plane in range(3)])

    counts = np.zeros(4 * CONTEXTS * 32)
    for frame in frames:
        for plane in frame:
            for kind, terms, _, levels, family in plane.symbols(frame):
                sums = (weights[plane.kind, kind].astype(np.float32) @ terms.astype(np.float32)).astype(np.int32) & 0xffff
                context = np.maximum((sums.astype(np.float32).view(np.int32) >> 22) - 254, 0)
                tokens = np.minimum(abs(levels + (1 << shift_of(context) >> 1) >> shift_of(context)), 31)
                counts += plane.weight * np.bincount((family * CONTEXTS + context) * 32 + tokens, minlength=len(counts))
    shapes = [[fit_shape(row, context) for context, row in enumerate(family)]
              for family in counts.reshape(4, CONTEXTS, 32)]

    print(f"""/* The fitted constants of format version 2, from tests/training/fit.py on the odd-numbered Kodak
 * pictures. docs/packets.md lists them too. Files depend on them, so they never change. */
#include "entropy/model.h"

const uint16_t arklt_context_weights[ARKLT_PLANE_KINDS][ARKLT_MODE_CLASSES][ARKLT_TERMS + 2] = {braced(weights)};

const uint16_t arklt_token_shapes[ARKLT_FAMILIES][ARKLT_CONTEXTS][4] = {braced(shapes)};

const int16_t arklt_predictor_weights[ARKLT_PREDICTOR_CLASSES][ARKLT_PREDICTOR_TERMS] = {braced(predictors)};""")


main(*sys.argv[1:])
