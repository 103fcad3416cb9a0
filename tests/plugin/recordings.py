"""Recordings of every kind, and every way to read one, for tests that must hold for them all."""
import functools
from collections import namedtuple

from player import parsed, piped, run
from streams import saved

ENCODERS = {"arklt-forward": "x-arklt", "arklt-encode": "x-arklt-coded"}
VIDEO = ("videotestsrc pattern=snow num-buffers=50 "
         "! video/x-raw,format=I420,width=64,height=48,framerate=25/1")
AUDIO = ("audiotestsrc wave=saw freq=311.7 num-buffers=100 samplesperbuffer=882 "
         "! audio/x-raw,format=S16LE,rate=44100,channels=2,layout=interleaved")

# A unit is a frame, or a sample of both channels. `data` is what the whole file decodes to.
Recording = namedtuple("Recording", "medium encoder path rate unit data")


@functools.cache
def recordings():
    """Each lasts two seconds."""
    found = []
    for encoder in ENCODERS:
        for medium, source, rate, unit in ("video", VIDEO, 25, 4608), ("audio", AUDIO, 44100, 4):
            path = saved(run(f"{source} ! {encoder}").data(), f"{medium}-{encoder}.arklt")
            data = run(f"{parsed(path)} ! arklt-inverse").data()
            assert len(data) == 2 * rate * unit
            found.append(Recording(medium, encoder, path, rate, unit, data))
    return found


def for_every_kind(test):
    """Calls the test with each recording and a description that parses it, pulled and pushed."""
    @functools.wraps(test)
    def run_all(self):
        for recording in recordings():
            for source in parsed, piped:
                with self.subTest(recording.path.name, source=source.__name__):
                    test(self, recording, source(recording.path))
    return run_all
