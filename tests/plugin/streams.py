"""Packets as docs/packets.md describes them, made and read without the library."""
import os
import re
import struct
import tempfile
import zlib
from pathlib import Path

import numpy as np

SOURCE = Path(os.environ["ARKLT_SOURCE"])
FIXTURES = SOURCE / "tests/packet/fixtures"
MAGIC = bytes.fromhex("89 41 52 4b 4c 54 0d 0a 1a 0a 00 ff")
NONE = 2**64 - 1
MS = 10**6
START = 1

_folder = tempfile.TemporaryDirectory()
FOLDER = Path(_folder.name)

_manual = {}
exec(re.search(r"```python\n(.*?)```", (SOURCE / "docs/packets.md").read_text(), re.S)[1], _manual)
read_packets = _manual["read_packets"]


def saved(data, name="stream.arklt"):
    (FOLDER / name).write_bytes(data)
    return FOLDER / name


def padded(data):
    return bytes(data) + bytes(-len(data) % 64)


def patched(packet, position, kind, value, sealed=True):
    """The packet with one field changed, and with true CRCs if `sealed`."""
    data = bytearray(packet)
    struct.pack_into("<" + kind, data, position, value)
    if sealed:
        struct.pack_into("<I", data, 56, zlib.crc32(data[64:struct.unpack_from("<I", data, 16)[0]]))
        struct.pack_into("<I", data, 60, zlib.crc32(data[:60]))
    return bytes(data)


def packet(blocks, caps, samples=0, pts=NONE, duration=NONE, flags=0, rho=(1, 1), offset=0):
    """One plane of float32 blocks, [row, column, v, h]: 8-bit video, or `samples` of S16 audio."""
    rows, columns, down, across = blocks.shape
    text, payload = caps.encode() + b"\0", padded(blocks.astype("<f4").tobytes())
    size = len(padded(bytes(144) + text))
    height = -(-samples // across) if samples else rows * down
    header = struct.pack("<12sHBBIIQQI20x6I8x2I3d2I3B5x", MAGIC, 1, bool(samples), 1, size,
                         len(payload), pts, duration, flags, across, down, 1, samples, 144,
                         len(text), columns * across, height, offset, *rho, size, 0, 0,
                         *((3, 16) if samples else (0, 8)))
    return patched(padded(header + text) + payload, 12, "H", 1)


def gray_caps(width, height, framerate="25/1"):
    return f"video/x-raw, format=GRAY8, width={width}, height={height}, framerate={framerate}"


def audio_caps(rate):
    return f"audio/x-raw, format=S16LE, layout=interleaved, channels=1, rate={rate}"


def frame(value, side=16, **fields):
    """A flat picture, by the DCT."""
    blocks = np.zeros((side // 8, side // 8, 8, 8))
    blocks[..., 0, 0] = 8 * value
    return packet(blocks, gray_caps(side, side), **fields)


def clip(values, side=16, origin=0):
    """Flat pictures at 25 frames a second."""
    return [frame(value, side, pts=origin + 40 * MS * i, duration=40 * MS, flags=START * (i == 0))
            for i, value in enumerate(values)]


def klt(size, rho):
    """W, from the eigenvectors of a tridiagonal matrix that commutes with the covariance."""
    matrix = np.eye(size, k=1) + np.eye(size, k=-1)
    matrix[0, 0] = matrix[-1, -1] = abs(rho)
    rows = np.linalg.eigh(matrix)[1].T[::-1]
    return rows * np.sign(rows[:, :1]) * (-1 if rho < 0 else 1) ** np.arange(size)


def invert(plane):
    """The samples of a plane from read_packets()."""
    blocks, width, height, offset, rho = plane
    rows, columns, down, across = blocks.shape
    samples = np.block([[klt(down, rho[r, c, 1]).T @ blocks[r, c] @ klt(across, rho[r, c, 0])
                         for c in range(columns)] for r in range(rows)])
    return samples[:height, :width] + offset
