#!/usr/bin/python3
"""Usage: sweep.py PIPELINE...

Runs a gst-launch pipeline while a controller sweeps the rho of its element named 'swept'.
"""
import signal
import sys

import gi

gi.require_version("Gst", "1.0")
gi.require_version("GstController", "1.0")
from gi.repository import GLib, Gst, GstController

PERIOD_SECONDS = 3


def sweep(element: Gst.Element) -> None:
    wave = GstController.LFOControlSource(
        waveform=GstController.LFOWaveform.TRIANGLE,
        frequency=1 / PERIOD_SECONDS,
        amplitude=0.5,  # a binding maps 0 and 1 to the ends of the property's range
        offset=0.5,
        timeshift=PERIOD_SECONDS * Gst.SECOND * 3 // 4,  # start at the top
    )
    element.add_control_binding(GstController.DirectControlBinding.new(element, "rho", wave))


def play(pipeline: Gst.Pipeline) -> None:
    wanted = Gst.MessageType.ELEMENT | Gst.MessageType.EOS | Gst.MessageType.ERROR
    pipeline.set_state(Gst.State.PLAYING)
    while True:
        message = pipeline.get_bus().timed_pop_filtered(Gst.CLOCK_TIME_NONE, wanted)
        if message.type == Gst.MessageType.EOS:
            return
        if message.type == Gst.MessageType.ERROR:
            raise message.parse_error().gerror
        if message.has_name("arklt-rho"):
            fields = message.get_structure()
            seconds = fields.get_value("stream-time") / Gst.SECOND
            rho = fields.get_array("rho-horizontal").array.get_nth(0)
            print(f"{seconds:6.2f} s  rho {rho:+.3f}", flush=True)


def main() -> None:
    if sys.argv[1:] in ([], ["-h"], ["--help"]):
        print(__doc__, end="")
        return
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    Gst.init(None)
    pipeline = Gst.parse_launchv_full(sys.argv[1:], None, Gst.ParseFlags.FATAL_ERRORS)
    element = isinstance(pipeline, Gst.Bin) and pipeline.get_by_name("swept")
    if not element:
        sys.exit("sweep.py: the pipeline has no element named 'swept'")
    sweep(element)
    try:
        play(pipeline)
    finally:
        pipeline.set_state(Gst.State.NULL)


if __name__ == "__main__":
    try:
        main()
    except GLib.Error as error:
        sys.exit(f"sweep.py: {error.message}")
