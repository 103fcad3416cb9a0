#!/usr/bin/python3
"""Usage: coefficients.py CLIP

Prints each frame's rho, and the share of its first plane's energy in the first mode.
"""
import ctypes
import sys
from collections.abc import Iterator
from ctypes import c_char, c_char_p, c_double, c_int, c_size_t, c_uint8, c_uint32, c_uint64

import gi
import numpy as np
from numpy.typing import NDArray

gi.require_version("Gst", "1.0")
from gi.repository import GLib, Gst

PIPELINE = """filesrc name=file ! decodebin ! videoconvert ! arklt-forward
    ! appsink name=packets sync=false max-buffers=2"""


# The structs of arklt/plane.h and arklt/packet.h.
class Grid(ctypes.Structure):
    _fields_ = [("block_width", c_uint32), ("block_height", c_uint32), ("columns", c_uint32),
                ("rows", c_uint32), ("precision", c_int), ("size", c_size_t)]


class Plane(ctypes.Structure):
    _fields_ = [("width", c_uint32), ("height", c_uint32), ("type", c_int), ("depth", c_uint8),
                ("offset", c_double), ("rho_horizontal", c_double), ("rho_vertical", c_double),
                ("palette_size", c_uint32), ("palette", c_double * 16), ("grid", Grid),
                ("position", c_size_t), ("map_position", c_size_t)]


class Packet(ctypes.Structure):
    _fields_ = [("media", c_int), ("precision", c_int), ("flags", c_uint32), ("pts", c_uint64),
                ("duration", c_uint64), ("block_width", c_uint32), ("block_height", c_uint32),
                ("length", c_uint32), ("caps", c_char_p), ("plane_count", c_uint32),
                ("header_size", c_size_t), ("size", c_size_t), ("planes", Plane * 64)]


def read_packet(library: ctypes.CDLL, data: bytes) -> Packet:
    packet, error = Packet(), (c_char * 200)()
    if library.arklt_packet_read(data, c_size_t(len(data)), ctypes.byref(packet), error) != 0:
        raise ValueError(error.value.decode())
    return packet


def coefficients(data: bytes, plane: Plane) -> NDArray[np.float64]:
    """A plane's coefficients as (block rows, block columns, block height, block width)."""
    grid = plane.grid
    shape = (grid.rows, grid.columns, grid.block_height, grid.block_width)
    stored = data[plane.position:plane.position + grid.size]
    return np.frombuffer(stored, ("<f4", "<f8")[grid.precision]).astype(np.float64).reshape(shape)


def packets(pipeline: Gst.Pipeline) -> Iterator[bytes]:
    """appsink does not wake on an error, so the bus is asked between samples."""
    sink = pipeline.get_by_name("packets")
    pipeline.set_state(Gst.State.PLAYING)
    while not (message := pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR)):
        if sample := sink.emit("try-pull-sample", Gst.SECOND // 10):
            buffer = sample.get_buffer()
            yield buffer.extract_dup(0, buffer.get_size())
        elif sink.get_property("eos"):
            return
    raise message.parse_error().gerror


def print_frames(clip: str) -> None:
    Gst.init(None)
    pipeline = Gst.parse_launch(PIPELINE)
    pipeline.get_by_name("file").set_property("location", clip)
    library = ctypes.CDLL("libarklt.so.1")  # the plugin has loaded it, from any prefix
    try:
        for data in packets(pipeline):
            plane = read_packet(library, data).planes[0]
            energy = np.square(coefficients(data, plane)).sum(axis=(0, 1))
            share = energy[0, 0] / energy.sum() if energy.any() else 0
            print(f"rho {plane.rho_horizontal:+.4f} {plane.rho_vertical:+.4f}"
                  f"  first mode {100 * share:6.2f} %")
    finally:
        pipeline.set_state(Gst.State.NULL)


if __name__ == "__main__":
    if sys.argv[1:] == ["--help"]:
        print(__doc__, end="")
    elif len(sys.argv) != 2:
        print(__doc__, end="", file=sys.stderr)
        sys.exit(2)
    else:
        try:
            print_frames(sys.argv[1])
        except GLib.Error as failure:
            sys.exit(f"coefficients.py: {failure.message}")
