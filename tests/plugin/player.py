"""Runs a pipeline that ends in an appsink, and keeps what comes out."""
import os
from collections import namedtuple

os.environ["G_DEBUG"] = "fatal-warnings"

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst

Gst.init(None)

SINK = "appsink name=sink sync=false"
PATIENCE = 60 * Gst.SECOND
Output = namedtuple("Output", "pts duration data caps flags segment")


class Player:
    """Use it in a `with`. `sink` stands in for the appsink named sink of the description."""

    def __init__(self, description, sink=None):
        self.pipeline = Gst.parse_launch(description)
        self.sink = sink or self["sink"]
        self.outputs, self.warnings, self.errors, self.messages = [], [], [], []
        self.sink.set_property("emit-signals", True)
        self.sink.connect("new-sample", self._keep)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.pipeline.set_state(Gst.State.NULL)

    def __getitem__(self, name):
        return self.pipeline.get_by_name(name)

    def _keep(self, sink):
        sample = sink.emit("pull-sample")
        buffer = sample.get_buffer()
        self.outputs.append(Output(buffer.pts, buffer.duration,
                                   buffer.extract_dup(0, buffer.get_size()), sample.get_caps(),
                                   buffer.get_flags(), sample.get_segment().copy()))
        sink.emit("try-pull-preroll", 0)
        return Gst.FlowReturn.OK

    def wait(self, until=Gst.MessageType.EOS):
        while not self.errors:
            message = self.pipeline.get_bus().timed_pop(PATIENCE)
            assert message, "the pipeline hangs"
            if message.type == Gst.MessageType.ERROR:
                self.errors.append(message.parse_error()[0].message)
            elif message.type == Gst.MessageType.WARNING:
                self.warnings.append(message.parse_warning()[0].message)
            elif message.type == Gst.MessageType.ELEMENT:
                self.messages.append(message.get_structure().copy())
            elif message.type == until:
                break
        return self

    def pause(self):
        self.pipeline.set_state(Gst.State.PAUSED)
        assert self.pipeline.get_state(PATIENCE)[0] == Gst.StateChangeReturn.SUCCESS
        return self

    def start(self):
        self.pipeline.set_state(Gst.State.PLAYING)
        return self

    def play(self):
        return self.start().wait()

    def seek(self, start, stop=-1, flags=Gst.SeekFlags.ACCURATE, rate=1.0):
        self.pause()
        self.outputs = []
        return self.pipeline.seek(rate, Gst.Format.TIME, Gst.SeekFlags.FLUSH | flags,
                                  Gst.SeekType.SET, start, Gst.SeekType.SET, stop)

    def duration(self):
        return self.pipeline.query_duration(Gst.Format.TIME)[1]

    def data(self):
        return b"".join(output.data for output in self.outputs)

    def times(self):
        return [output.pts for output in self.outputs]

    def values(self):
        """The first byte of each buffer, which tells flat pictures apart."""
        return [output.data[0] for output in self.outputs]


def attempt(description):
    with Player(f"{description} ! {SINK}") as player:
        return player.play()


def run(description):
    """As attempt(), for a pipeline that must have nothing to complain of."""
    player = attempt(description)
    assert not player.errors and not player.warnings, player.errors + player.warnings
    return player


def parsed(path):
    return f"filesrc location={path} ! arklt-parse"


def piped(path, chunk=4096):
    """A source that the parser cannot pull from."""
    return f"filesrc location={path} blocksize={chunk} ! queue ! arklt-parse"
