"""The tables, notes, progress and plot of arklt compare."""

import csv
import io
import os
import pty
import re
import resource
import signal
import subprocess
import unittest
from xml.etree import ElementTree

import numpy as np

import reference
from workbench import COMMAND, Workbench, y4m, yuv

SVG = "{http://www.w3.org/2000/svg}"
NAMES = {
    "a \"b\" 'c' ! fakesink %n \\.png": None,
    "#u##1#[0x41] <b>&amp;.png": None,
    "-\u753b\u50cf \u0444\u043e\u0442\u043e \U0001f600.png": None,
    os.fsdecode(b"caf\xe9.png"): "caf\ufffd.png",
}


class Outputs(Workbench):
    def named_pictures(self):
        self.ffmpeg(f"-i {self.gray()} a.png")
        return [self.write(name, self.read("a.png")) for name in NAMES]

    def plot(self, *arguments):
        self.arklt("compare", "--plot", "a%n.svg", *arguments)
        return ElementTree.fromstring(self.read("a%n.svg"))

    def test_the_tables_hold_the_figures_of_the_json(self):
        names = self.gray("a.y4m", 1), self.gray("b.y4m", 2)
        result = self.compare(*names)
        tables = self.arklt("compare", *names).stdout.strip().split("\n\n")
        self.assertEqual([table.split()[0] for table in tables], ["a.y4m:", "b.y4m:", "The"])
        for table, plane in zip(tables, [*result["files"], result["mean"]]):
            for row, (name, curve) in zip(table.splitlines()[3:], plane["curves"].items(), strict=True):
                rho = [curve.get(key) for key in ("rho_horizontal", "rho_vertical")]
                expected = [name, *("-" if value is None else f"{value:.3f}" for value in rho)]
                expected.append(f"{curve['coding_gain_db']:.2f}")
                for point in curve["points"]:
                    expected += [f"{point['bits_per_sample']:.4f}", f"{point['psnr']:.2f}"]
                self.assertEqual(row.split(), [*expected, f"{curve['bd_rate_percent']:+.2f}", "%"])

    def test_the_csv_has_a_row_for_each_point_and_names_stay_text(self):
        names = [self.gray(name) for name in ("=1+1", "@a", "-2", "+3", "\t=4", 'a "b",\nc')]
        result = self.compare("--rho", "0.9", "--", *names)
        rows = iter(csv.DictReader(io.StringIO(self.arklt("compare", "--csv", "--rho", "0.9", "--", *names).stdout)))
        for file, path in zip(result["files"], [f"./{name}" for name in names[:-1]] + names[-1:]):
            for name, curve in file["curves"].items():
                for point, row in zip(curve.pop("points"), rows):
                    self.assertEqual([row[key] for key in ("path", "stream", "plane", "curve")], [path, file["stream"], "Y", name])
                    for key, value in (point | curve).items():
                        self.assertAlmostEqual(float(row[key]), value)
        self.assertEqual((row["curve"], row["step"], list(rows)), ("klt-fixed", "32", []))

    @unittest.skipIf(os.cpu_count() < 2, "it needs two cores")
    def test_files_are_worked_on_at_once_and_printed_in_order(self):
        """The first pipe gets its bytes only after the second has been read."""
        self.write("a.y4m", y4m([yuv(1, 64, 48)], "C420"))
        for name in "first", "second":
            os.mkfifo(self.folder / name)
        feed = "cat a.y4m > second; cat a.y4m > first"
        for command in ["compare"], ["codecs", "--no-times", "--with", "mjpeg"]:
            with subprocess.Popen(["timeout", "120", "sh", "-c", feed], cwd=self.folder):
                printed = self.arklt(*command, "first", "second").stdout
            self.assertEqual(re.findall(r"^(\w+): 64x48", printed, re.M), ["first", "second"])

    def test_no_bd_rate_is_a_note_and_never_nan(self):
        flat = self.write("flat.y4m", y4m([[np.full((24, 24), 16)]]))
        silence = self.wav("silence.wav", [np.zeros(999)])
        for arguments, cause in (
            ([flat], "flat"),
            ([silence], "flat"),
            ([self.gray(), "--steps", "8"], "too few points"),
            ([self.gray(), "--steps", "0.01,0.02,9000"], "too few points"),
            ([self.write("dot.pgm", b"P5 1 1 255\nA")], "flat"),
        ):
            result = self.compare(*arguments)
            self.assertIsNone(result["mean"])
            for curve in result["files"][0]["curves"].values():
                self.assertIsNone(curve["bd_rate_percent"])
                self.assertIn(cause, curve["note"])
            table = self.arklt("compare", *arguments, "--plot", "a.svg").stdout
            self.assertRegex(table, f"No BD-rate: .*{cause}")
            self.assertNotRegex(table, r"(?i)\b(nan|inf)\b")

    def test_a_curve_that_misses_the_dct_has_its_own_note_and_no_mean(self):
        plane = reference.picture(1, 128, 128, rho_horizontal=0.99, rho_vertical=0.99)
        name = self.write("smooth.y4m", y4m([[plane]]))
        table = self.arklt("compare", name, name, "--steps", "16,17").stdout
        self.assertIn("No BD-rate for dst7: the curves do not overlap", table)
        self.assertIn("No mean", table)

    def test_any_file_name_stays_text_in_any_locale(self):
        names = self.named_pictures()
        for locale in ("C", "C.UTF-8"):
            result = self.compare("--", *names, env=os.environ | {"LC_ALL": locale})
            self.assertEqual([f["path"] for f in result["files"]], [NAMES[n] or n for n in NAMES])

    def test_progress_shows_on_a_terminal(self):
        ours, theirs = pty.openpty()
        command = [COMMAND, "compare", self.gray()]
        subprocess.run(command, cwd=self.folder, stdout=subprocess.DEVNULL, stderr=theirs, check=True)
        os.close(theirs)
        self.assertIn(b"gray.y4m: video frame 1", os.read(ours, 4096))
        os.close(ours)

    def test_the_plot_has_both_panels_and_keeps_names_as_text(self):
        names = [*self.named_pictures(), self.gray("bell\a.y4m")]
        texts = ["".join(t.itertext()).strip() for t in self.plot("--", *names).iter(SVG + "text")]
        for name in [NAMES[name] or name for name in NAMES] + ["bell\ufffd.y4m"]:
            self.assertIn(f"{name}: Y (64x48 GRAY8, 1 frame)", texts)
        for label in ("estimated bits per sample", "bits saved against the DCT (%)", "klt-block"):
            self.assertEqual(texts.count(label), len(names))
        saving = self.compare("--", names[0])["files"][0]["curves"]["klt-block"]["bd_rate_percent"]
        self.assertIn(f"{saving:+.2f} %", texts)

    def test_a_plot_that_cannot_be_written_is_an_error(self):
        done = self.arklt("compare", self.gray(), "--plot", "no/a.svg", status=1)
        self.assertIn("no/a.svg: No such file", done.stderr)
        self.assertEqual(done.stdout, "")
        self.assertIn("Is a directory", self.arklt("codecs", self.gray(), "--plot", ".", status=1).stderr)
        self.assertIn("no figures", self.arklt("compare", "missing", "--plot", "a.svg", status=1).stderr)

    def test_a_plot_under_another_extension_is_svg_with_a_note(self):
        self.assertIn("a.png: note: the plot is an SVG", self.arklt("compare", self.gray(), "--plot", "a.png").stderr)
        self.assertEqual(ElementTree.fromstring(self.read("a.png")).tag, SVG + "svg")
        self.assertEqual(self.arklt("compare", self.gray(), "--plot", "a.SVG").stderr, "")

    def test_a_plot_overwrites_neither_an_input_nor_another_type_of_file(self):
        a, b = self.gray("a.y4m"), self.gray("b.y4m")
        drawing = self.write("c.svg", b'<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"/>')
        page = self.write("page.svg", b"<html><svg/></html>")
        os.symlink(drawing, self.folder / "link.svg")
        before = {path: path.read_bytes() for path in self.folder.iterdir()}
        for plot, media, cause in (a, b, "not an SVG"), (page, b, "not an SVG"), ("link.svg", drawing, "is the input"):
            self.assertIn(cause, self.arklt("compare", "--plot", plot, media, status=2).stderr)
        with open(self.folder / drawing) as piped:
            self.assertIn("is the input", self.arklt("compare", "--plot", drawing, "-", stdin=piped, status=2).stderr)
        self.assertEqual({path: path.read_bytes() for path in self.folder.iterdir()}, before)
        self.arklt("compare", "--plot", "link.svg", a)
        self.assertIn(b"a.y4m", self.read(drawing))

    def test_an_array_does_not_replace_a_recording(self):
        self.launch("videotestsrc num-buffers=2 ! arklt-forward ! filesink location=a.arklt")
        self.write("b.arklt", self.read("a.arklt"))
        self.assertIn("would overwrite a.arklt", self.arklt("export", "-o", "a.arklt", "b.arklt", status=1).stderr)
        self.assertEqual(self.read("a.arklt"), self.read("b.arklt"))

    def test_a_file_behind_standard_output_keeps_what_it_holds(self):
        self.launch("videotestsrc num-buffers=1 ! arklt-forward ! filesink location=a.arklt")
        for line, status, added in (
            ("design --size 4 --rho 0.9 -o", 0, rb"^form"),
            (f"compare {self.gray()} --plot", 2, rb"^$"),
            ("export a.arklt -o", 1, rb"^$"),
        ):
            with open(self.folder / self.write("log", b"earlier\n"), "ab") as log:
                done = subprocess.run([COMMAND, *line.split(), "/dev/stdout"], cwd=self.folder, stdout=log)
            first, rest = self.read("log").split(b"\n", 1)
            self.assertEqual((done.returncode, first), (status, b"earlier"))
            self.assertRegex(rest, added)
        with open(self.folder / "log", "wb") as log:
            subprocess.run([COMMAND, "compare", "--json", "--plot", "/dev/stdout", "gray.y4m"], cwd=self.folder, stdout=log)
        self.assertRegex(self.read("log"), rb'(?s)"files".*<svg')

    def test_a_run_that_is_stopped_leaves_no_temporary_file(self):
        self.write("out.npy", b"earlier")
        with subprocess.Popen([COMMAND, "export", "-", "-o", "out.npy"], cwd=self.folder, stdin=subprocess.PIPE) as run:
            run.stdin.write(bytes(1 << 20))  # more than a pipe holds, so the export has begun
            self.assertEqual(len(list(self.folder.iterdir())), 2)
            run.terminate()
            self.assertEqual(run.wait(60), -signal.SIGTERM)
        self.assertEqual([path.read_bytes() for path in self.folder.iterdir()], [b"earlier"])

    def test_a_failed_run_leaves_an_earlier_output_whole(self):
        def full_disk():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

        name = self.gray()
        self.launch("videotestsrc num-buffers=2 ! arklt-forward ! filesink location=a.arklt")
        self.write("cut.arklt", self.read("a.arklt")[:-1])
        earlier = self.read(self.write("out", b"<svg/>"))
        names = set(self.folder.iterdir())
        for line, limit in (
            (f"compare {name} missing --plot out", None),
            (f"compare {name} --plot out", full_disk),
            ("export cut.arklt -o out", None),
            ("export a.arklt -o out", full_disk),
            ("design --size 64 --rho 0.9 -o out", full_disk),
        ):
            done = self.arklt(*line.split(), status=1, preexec_fn=limit)
            self.assertIn("cannot write out" if limit else "earlier out is kept", done.stderr)
            self.assertEqual((self.read("out"), set(self.folder.iterdir())), (earlier, names), line)

    def test_the_plot_draws_each_curve_where_its_axes_say(self):
        name = self.gray()
        svg = self.plot(name)
        labels = [(float(t.get("x")), t.text) for t in svg.iter(SVG + "text") if t.get("text-anchor") == "middle"]
        ticks = [(float(text), x) for x, text in labels if x < 450 and text[0].isdigit()]
        to_x = np.poly1d(np.polyfit(*zip(*ticks), 1))
        lines = [np.array(re.findall(r"[ML] (\S+) (\S+)", path.get("d")), float) for path in svg.iter(SVG + "path")]
        ends = [(line[0, 0], line[-1, 0]) for line in lines if len(line) > 8 and line[0, 0] < 450]
        curves = self.compare(name)["files"][0]["curves"].values()
        expected = [[to_x(curve["points"][i]["bits_per_sample"]) for i in (-1, 0)] for curve in curves]
        np.testing.assert_allclose(ends, expected, atol=0.3)

    def test_an_empty_plot_says_why(self):
        svg = self.plot(self.write("flat.y4m", y4m([[np.full((24, 24), 16)]])))
        self.assertIn("the input is flat", "".join(svg.itertext()))


unittest.main()
