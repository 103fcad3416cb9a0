"""Peak memory and leaks of the packet elements, each in a gst-launch process of its own."""
import os
import re
import subprocess
import unittest

from streams import FIXTURES, FOLDER, clip, patched, saved

KIB = 1024
NOISE = 1536 * KIB  # between runs of one pipeline
LEAK = re.compile(r"object-alive, type-name=\(string\)(\w+)")
ELEMENTS = "arklt-parse", "arklt-quantize", "arklt-view"


def launch(description, *wrapper, **environment):
    return subprocess.run([*wrapper, "gst-launch-1.0", "-q", "--no-fault", *description.split()],
                          env=os.environ | environment, stdout=subprocess.DEVNULL,
                          stderr=subprocess.PIPE, text=True, timeout=120)


def peak(description):
    """Bytes. GNU time measures, since a child of Python would start from Python's own peak."""
    done = launch(f"{description} ! fakesink", "time", "-f", "%M",
                  MALLOC_PERTURB_="0")  # which would touch memory that the product leaves alone
    assert done.returncode == 0, done.stderr
    return int(done.stderr.split()[-1]) * KIB


def video(frames, width, height):
    return (f"videotestsrc pattern=snow num-buffers={frames} "
            f"! video/x-raw,format=GRAY8,width={width},height={height} ! arklt-forward rho=0.9")


def recording(source):
    launch(f"{source} ! filesink location={FOLDER}/long.arklt").check_returncode()
    return f"filesrc location={FOLDER}/long.arklt"


class Memory(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        launch("fakesrc num-buffers=1 ! fakesink")  # brings the registry up to date

    def test_memory_is_flat_from_1000_to_10000_frames(self):
        def audio(frames):
            return f"audiotestsrc num-buffers={frames} samplesperbuffer=200 ! arklt-forward"
        rest = "arklt-parse ! arklt-quantize ! arklt-view ! video/x-raw,width=32,height=32"
        for name, source in [("video", lambda frames: video(frames, 32, 32)), ("audio", audio),
                             ("file", lambda frames: recording(video(frames, 32, 32)))]:
            with self.subTest(name):
                few, many = (peak(f"{source(frames)} ! {rest}") for frames in (1000, 10000))
                self.assertLess(many, few + NOISE)

    def test_each_element_needs_at_most_its_input_its_output_and_two_packets(self):
        limit = 4 * (4 * 1280 * 720)
        source = video(8, 1280, 720)
        identity = peak(f"{source} ! identity")
        for element in ELEMENTS:
            self.assertLess(peak(f"{source} ! {element}"), identity + limit, element)
        file = recording(source)
        self.assertLess(peak(f"{file} ! arklt-parse"), peak(f"{file} ! identity") + limit)
        file = recording(video(8, 1920, 1080))
        pushed = f"{file} ! queue max-size-buffers=2"
        self.assertLess(peak(f"{pushed} ! arklt-parse"),
                        peak(f"{pushed} ! identity") + 4 * (4 * 1920 * 1080))

    def test_the_coder_needs_a_few_frames_however_long_the_stream(self):
        def coded(frames, width, height):
            return peak(f"videotestsrc horizontal-speed=5 num-buffers={frames} ! video/x-raw,format=I420,"
                        f"width={width},height={height} ! arklt-encode ! arklt-parse ! arklt-inverse")
        few, many = coded(4, 1280, 720), coded(60, 1280, 720)
        # A tiny picture shows what the code and its tables take.
        self.assertLess(few, coded(4, 64, 48) + 6 * 1280 * 720 * 3 // 2)
        self.assertLess(many, few + NOISE)

    def test_the_leak_tracer_reports_nothing(self):
        packets = clip(range(4))
        damaged = saved(packets[0] + b"?" + b"".join(packets + clip([5, 6], 32))[:-9])
        newer = saved(packets[0] + patched(packets[1], 12, "H", 3), "newer.arklt")
        coded = launch("videotestsrc num-buffers=3 ! arklt-encode n-threads=2 ! arklt-parse ! tee name=both "
                       "! queue ! arklt-view ! fakesink both. ! queue ! arklt-inverse ! fakesink",
                       GST_TRACERS="leaks", GST_DEBUG="GST_TRACER:7")
        self.assertEqual((coded.returncode, LEAK.findall(coded.stderr)), (0, []))
        for path, view, status in [(damaged, "", 0), (FIXTURES / "audio.arklt", "", 0),
                                   (FIXTURES / "palette.arklt", "mode=rho", 0), (newer, "", 1),
                                   (FIXTURES / "audio.arklt", "plane=9", 1)]:
            for between in "", "! queue":
                with self.subTest(path=path.name, view=view, between=between):
                    done = launch(f"filesrc location={path} {between} ! arklt-parse "
                                  f"! arklt-quantize ! arklt-view {view} ! fakesink",
                                  GST_TRACERS="leaks", GST_DEBUG="GST_TRACER:7")
                    self.assertEqual(bool(done.returncode), bool(status), done.stderr)
                    self.assertIn("object-alive.class", done.stderr)  # the tracer is running
                    self.assertEqual(LEAK.findall(done.stderr), [])


unittest.main()
