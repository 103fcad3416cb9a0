"""The C and Python applications, against NumPy's eigenvectors."""
import re
import unittest

import numpy as np

from workspace import BUILD, FRAMES, HEIGHT, PIPELINES, WIDTH, Workspace

APPLICATIONS = [BUILD / "pipelines" / "applications" / "coefficients", PIPELINES / "applications" / "coefficients.py"]


def first_mode(rho):
    lags = np.abs(np.subtract.outer(np.arange(8), np.arange(8)))
    return np.linalg.eigh(rho ** lags)[1][:, -1]


class Applications(Workspace):
    def test_both_print_the_share_of_the_first_mode(self):
        clip = self.make_clip("a \"clip\" ! 'too'.y4m")
        planes = np.frombuffer(self.frames(clip), np.uint8).reshape(FRAMES, -1, WIDTH)[:, :HEIGHT]
        reports = [self.output(application, clip) for application in APPLICATIONS]
        self.assertEqual(*reports)
        lines = re.findall(r"rho (\S+) (\S+) +first mode +(\S+) %", reports[0])
        self.assertEqual(len(lines), FRAMES)
        for plane, line in zip(planes, lines):
            horizontal, vertical, share = map(float, line)
            blocks = (plane - plane.mean()).reshape(HEIGHT // 8, 8, WIDTH // 8, 8)
            first = np.einsum("v,rvch,h->rc", first_mode(vertical), blocks, first_mode(horizontal))
            self.assertAlmostEqual(share, 100 * np.sum(first ** 2) / np.sum(blocks ** 2), delta=0.5)

    def test_both_fail_on_what_is_not_a_clip(self):
        sound = self.make_sound()
        for application in APPLICATIONS:
            self.assertIn("Usage:", self.errors(application, status=2))
            for name in "absent.mp4", sound:
                self.assertRegex(self.errors(application, name), r"(?m)^coefficients(\.py)?: \w")

    def test_the_library_alone_writes_the_elements_bytes(self):
        ours, raw, theirs, played = (self.folder / name for name in ("a.arklt", "a.yuv", "b.arklt", "b.yuv"))
        report = self.output(BUILD / "pipelines" / "applications" / "encode", ours)
        self.assertEqual(report.splitlines(), [f"{n / 25:.3f} s: {4 * n}" for n in range(25)])
        index = np.arange(320 * 240 * 3 // 2)
        raw.write_bytes(b"".join((index % 320 + index // 320 + 4 * n).astype(np.uint8).tobytes()
                                 for n in range(25)))
        launch = "timeout", "60", "gst-launch-1.0", "-q", "--no-fault"
        self.output(*launch, "filesrc", f"location={raw}", "!", "rawvideoparse", "width=320", "height=240",
                    "framerate=25/1", "!", "capssetter", "replace=true",
                    "caps=video/x-raw,format=I420,width=320,height=240,framerate=25/1", "!",
                    "arklt-forward", "!", "filesink", f"location={theirs}")
        self.assertTrue(ours.read_bytes() == theirs.read_bytes())
        self.output(*launch, "filesrc", f"location={ours}", "!", "decodebin", "!", "filesink", f"location={played}")
        self.assertTrue(played.read_bytes() == raw.read_bytes())


unittest.main()
