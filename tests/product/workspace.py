"""A test case that runs programs in a folder of its own, and the media that they are given."""
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(os.environ["ARKLT_SOURCE"])
BUILD = Path(os.environ["ARKLT_BUILD"])
PIPELINES = SOURCE / "pipelines"
WIDTH, HEIGHT, FRAMES = 64, 48, 6


class Workspace(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.environment = {name: value for name, value in os.environ.items()
                            if name not in ("DISPLAY", "WAYLAND_DISPLAY")}

    def start(self, *command, **options):
        """`timeout` leads a process group, and so ends a script's children with it."""
        process = subprocess.Popen(["timeout", "100", *command], cwd=self.folder, env=self.environment,
                                   stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                   stderr=subprocess.PIPE, **options)
        self.addCleanup(process.communicate)
        self.addCleanup(process.terminate)
        return process

    def finish(self, process, status=0):
        out, errors = process.communicate()
        report = errors.decode(errors="replace")
        self.assertEqual(process.returncode, status, f"{process.args}\n{out[-2000:]}\n{report}")
        return out, report

    def output(self, *command):
        return self.finish(self.start(*command))[0].decode()

    def errors(self, *command, status=1):
        return self.finish(self.start(*command), status)[1]

    def ffmpeg(self, *arguments):
        return self.finish(self.start("ffmpeg", "-v", "error", *arguments))[0]

    def make_clip(self, name="clip.y4m", *encoding):
        self.ffmpeg("-f", "lavfi", "-i", f"testsrc2=size={WIDTH}x{HEIGHT}:rate=4", "-frames:v",
                    str(FRAMES), "-pix_fmt", "yuv420p", *encoding, f"file:{name}")
        return name

    def make_sound(self, name="talk.wav"):
        self.ffmpeg("-f", "lavfi", "-i", "anoisesrc=color=pink:duration=0.3:seed=1", f"file:{name}")
        return name

    def frames(self, name):
        return self.ffmpeg("-i", f"file:{name}", "-fps_mode", "passthrough", "-f", "rawvideo",
                           "-pix_fmt", "yuv420p", "-")

    def samples(self, name):
        return self.ffmpeg("-i", f"file:{name}", "-f", "s16le", "-")
