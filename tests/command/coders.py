"""arklt codecs against the element, the ffmpeg program and its filters."""

import csv
import io
import os
import pty
import re
import subprocess
import unittest
from xml.etree import ElementTree

import numpy as np

import reference
from workbench import COMMAND, Workbench, has_encoder, pack, y4m, yuv

OURS = ["arklt-fast", "arklt-normal", "arklt-best", "arklt-dct"]
PEERS = ["mjpeg", "libwebp", "libx264", "libx265", "libaom-av1"]
PRESENT = list(filter(has_encoder, PEERS))


def untimed(curves):
    return {name: [[value for key, value in point.items() if "_ms" not in key] for point in curve["points"]]
            for name, curve in curves.items()}


class Coders(Workbench):
    def codecs(self, *arguments, **options):
        """x265 leaks a copy of its parameters each time that it is opened."""
        suppressions = self.folder / self.write("leaks.txt", b"leak:libx265.so\n")
        leaks = f"{os.environ.get('LSAN_OPTIONS', '')}:suppressions={suppressions}:print_suppressions=0"
        return self.json("codecs", *arguments, env=os.environ | {"LSAN_OPTIONS": leaks}, **options)

    def clip(self, name="a.y4m", frames=1, seed=0, depth=8, size=(132, 68)):
        self.frames = [yuv(seed + i, *size, depth) for i in range(frames)]
        return self.write(name, y4m(self.frames, "A1:1 Ip " + ("C420jpeg" if depth == 8 else f"C420p{depth}"), depth))

    def check_quality(self, point, decoded, layout="yuv420p"):
        """Both go in as raw samples, so that FFmpeg has no range to convert."""
        self.write("a.raw", b"".join(pack(planes, 8 if layout == "yuv420p" else 10) for planes in self.frames))
        raw = f"-f rawvideo -s 132x68 -pix_fmt {layout} -i"
        line = f"ffmpeg -nostdin -cpuflags 0 {raw} {decoded} {raw} a.raw -lavfi [0][1]psnr;[0][1]ssim -f null -"
        log = subprocess.run(line.split(), cwd=self.folder, capture_output=True, text=True, check=True).stderr
        y, u, v = map(float, re.search(r"PSNR y:(\S+) u:(\S+) v:(\S+)", log).groups())
        ssim_y, ssim = map(float, re.search(r"SSIM Y:(\S+) .* All:(\S+)", log).groups())
        np.testing.assert_allclose([point[key] for key in ("psnr_y", "psnr", "ssim_y", "ssim")],
                                   [y, (6 * y + u + v) / 8, ssim_y, ssim], atol=2e-5, rtol=0)

    def test_ours_have_the_elements_bytes_and_ffmpegs_psnr_and_ssim(self):
        name = self.clip(frames=3, size=(132, 68))
        curves = self.codecs(name, "--with", ",".join(OURS), "--steps", "5,20")["files"][0]["curves"]
        caps = ("video/x-raw,format=I420,width=132,height=68,interlace-mode=progressive,pixel-aspect-ratio=1/1,"
                "chroma-site=jpeg,colorimetry=bt601,framerate=30000/1001")
        # GStreamer pads each chroma row of 66 samples to 68.
        padded = [[planes[0], *(np.pad(plane, ((0, 0), (0, 2))) for plane in planes[1:])] for planes in self.frames]
        self.write("a.yuv", b"".join(map(pack, padded)))
        for coder, properties in zip(OURS, ["effort=fast", "effort=normal", "effort=best", "effort=best rho=1"]):
            for point in curves[coder]["points"]:
                self.launch(f"filesrc location=a.yuv ! rawvideoparse width=132 height=68 framerate=30000/1001 ! "
                            f"capssetter replace=true caps={caps} ! arklt-encode {properties} step={point['setting']} ! "
                            "tee name=t ! queue ! filesink location=a.arklt async=false "
                            "t. ! queue ! arklt-inverse ! filesink location=b.yuv async=false")
                self.assertEqual(point["bytes"], len(self.read("a.arklt")), coder)
                rows = np.frombuffer(self.read("b.yuv"), "u1").reshape(3, -1)
                self.write("b.raw", b"".join(pack([row[: 132 * 68], row[132 * 68 :].reshape(-1, 68)[:, :66]]) for row in rows))
                self.check_quality(point, "b.raw")

    def check_peer(self, peer, demuxer, depth=8):
        """It gives what the ffmpeg program gives with the settings that are printed."""
        if peer not in PRESENT:
            self.skipTest(f"FFmpeg was built without {peer}")
        curve = self.codecs(self.clip(depth=depth), "--with", f"{peer},arklt-fast", "--no-times")["files"][0]["curves"][peer]
        self.write("a.yuv", pack(self.frames[0], depth))
        layout = "yuv420p" if depth == 8 else "yuv420p10le"
        point = curve["points"][1]
        options = [option.replace("=", " ", 1) for option in curve["settings"].split()]
        options = "-" + " -".join(options).replace("SETTING", f"{point['setting']:g}")
        given = "yuvj420p" if peer == "mjpeg" else layout
        strip = "-bsf:v filter_units=remove_types=6" if peer == "libx264" else ""
        self.ffmpeg(f"-f rawvideo -s 132x68 -pix_fmt {given} -i a.yuv -c:v {peer} {options} -threads 1 "
                    f"-flags +bitexact {strip} -f rawvideo coded")
        coded = self.read("coded")
        self.assertNotRegex(coded, b"x264|x265|Lavc")
        self.assertAlmostEqual(point["bytes"], len(coded), delta=4)
        self.ffmpeg(f"-f {demuxer} -i coded -f rawvideo b.raw")
        self.check_quality(point, "b.raw", layout)

    def test_mjpeg(self):
        self.check_peer("mjpeg", "jpeg_pipe")

    def test_webp(self):
        self.check_peer("libwebp", "webp_pipe")

    def test_x264(self):
        for depth in 8, 10:
            self.check_peer("libx264", "h264", depth)

    def test_x265(self):
        for depth in 8, 10:
            self.check_peer("libx265", "hevc", depth)

    def test_aom(self):
        self.check_peer("libaom-av1", "obu")

    def test_bd_rates_times_and_the_mean(self):
        names = self.clip("a.y4m"), self.clip("b.y4m", 2, seed=5)
        result = self.codecs(*names, "--with", "arklt-fast,mjpeg")
        for file, frames in zip(result["files"], (1, 2)):
            base, test = ([(point["bytes"], point["psnr"]) for point in curve["points"]] for curve in file["curves"].values())
            self.assertEqual([point["setting"] for point in file["curves"]["arklt-fast"]["points"]], [4, 8, 16, 32])
            self.assertAlmostEqual(file["curves"]["mjpeg"]["bd_rate_percent"], reference.bd_rate(base, test))
            for curve in file["curves"].values():
                for work in "encode", "decode":
                    times = [point[f"{work}_ms"] for point in curve["points"]]
                    self.assertGreater(min(times), 0)
                    self.assertAlmostEqual(curve[f"{work}_ms_per_megapixel"], np.mean(times) * 1e6 / (132 * 68 * frames))
        self.assertAlmostEqual(result["mean"]["curves"]["mjpeg"]["bd_rate_percent"],
                               np.mean([file["curves"]["mjpeg"]["bd_rate_percent"] for file in result["files"]]))
        parallel = self.codecs(*names, "--with", "arklt-fast,mjpeg", "--no-times")["files"]
        self.assertIsNone(parallel[0]["curves"]["mjpeg"]["points"][0]["encode_ms"])
        self.assertEqual([untimed(file["curves"]) for file in parallel], [untimed(file["curves"]) for file in result["files"]])

    def test_all_coders_run_by_default_against_mjpeg(self):
        result = self.codecs(self.clip(frames=2), "--frames", "1", "--no-times")
        file = result["files"][0]
        self.assertEqual((file["reference"], file["stream"], result["failures"]), ("mjpeg", "132x68 I420, 1 frame", []))
        self.assertCountEqual(file["curves"], OURS + PRESENT)
        self.assertEqual([note.split()[0] for note in file["notes"]], [peer for peer in PEERS if peer not in PRESENT])
        self.assertNotIn(None, [curve["bd_rate_percent"] for curve in file["curves"].values()])

    def test_peers_alone_are_compared_with_all_of_ours(self):
        for names, expected in ("mjpeg", ["mjpeg", *OURS]), ("arklt-dct,mjpeg,arklt-dct", ["arklt-dct", "mjpeg"]):
            file = self.codecs(self.clip(), "--with", names, "--no-times")["files"][0]
            self.assertEqual((file["reference"], list(file["curves"])), (expected[0], expected))

    def test_what_a_coder_cannot_take_is_named_and_the_others_are_done(self):
        deep = self.clip(depth=10)
        file = self.codecs(deep, "--no-times")["files"][0]
        self.assertRegex("\n".join(file["notes"]), "mjpeg is left out: it cannot take 132x68 I420_10LE.*\nlibwebp is left")
        named = self.codecs(deep, "--with", "mjpeg", status=1)["files"][0]
        self.assertIn("reference is left out", named["curves"]["arklt-fast"]["note"])
        self.assertEqual(file["curves"]["arklt-fast"]["points"][0]["setting"], 16)
        audio = self.wav("a.wav", [np.arange(99)])
        result = self.codecs(deep, "missing", audio, self.clip("b.y4m"), "--with", "arklt-fast,mjpeg,libvvc", status=1)
        self.assertEqual([list(file["curves"]) for file in result["files"]], [["arklt-fast"], ["arklt-fast", "mjpeg"]])
        for failure, cause in zip(result["failures"], ("mjpeg is left out.* I420_10LE", "No such", "need video", "'libvvc'"), strict=True):
            self.assertRegex(failure["error"], cause)
        self.assertIn("names no coder", self.arklt("codecs", deep, "--with", "x", status=2).stderr)

    def test_another_coder_stands_in_for_the_default_reference(self):
        deep, deepest, plain = (self.clip(f"{depth}.y4m", depth=depth, size=(64, 32)) for depth in (10, 16, 8))
        result = self.codecs(deep, deepest, "--no-times")
        peer = next((peer for peer in PRESENT if peer in PEERS[2:]), "arklt-dct")
        for file, name in zip(result["files"], (peer, "arklt-dct"), strict=True):
            self.assertEqual((file["reference"], file["notes"][-1]), (name, f"its BD-rates are against {name}"))
            base, test = ([(point["bytes"], point["psnr"]) for point in file["curves"][coder]["points"]]
                          for coder in (name, "arklt-fast"))
            self.assertAlmostEqual(file["curves"]["arklt-fast"]["bd_rate_percent"], reference.bd_rate(base, test))
        self.assertEqual(result["mean"]["reference"], peer)
        mean = self.codecs(deep, plain, "--no-times")["mean"]
        self.assertEqual((mean["reference"], mean["files"]), ("mjpeg", 1))

    @unittest.skipUnless("libx265" in PRESENT, "FFmpeg was built without libx265")
    def test_the_plot_counts_the_files_of_a_coder_that_refuses_an_odd_size(self):
        names = self.clip("a.y4m", size=(64, 32)), self.clip("b.y4m", size=(64, 33))
        result = self.codecs(*names, "--with", "arklt-fast,libx265", "--plot", "a.svg", status=1)
        self.assertRegex(result["failures"][0]["error"], "libx265 .* 64x33 .* not divisible")
        self.assertIn(f"(1 of 2) {result['mean']['curves']['libx265']['bd_rate_percent']:+.1f} %", self.read("a.svg").decode())

    def test_rgb_is_converted_once_and_other_layouts_only_repacked(self):
        rgb = np.stack(yuv(1, 64, 48, 8, (0, 0)), axis=-1)
        luma = rgb @ [0.299, 0.587, 0.114]
        chroma = [(rgb[..., c] - luma) / span * 224 / 255 + 128 for c, span in ((2, 1.772), (0, 1.402))]
        planes = [np.rint(16 + luma * 219 / 255), *(np.rint(c.reshape(24, 2, 32, 2).mean(axis=(1, 3))) for c in chroma)]
        names = [self.write("a_64x48.yuv", pack(planes)), self.write("a.ppm", b"P6 64 48 255\n" + pack([rgb])),
                 self.write("a_64x48_nv12.yuv", pack([planes[0], np.stack(planes[1:], axis=-1)]))]
        files = self.codecs(*names, "--with", "mjpeg,arklt-fast")["files"]
        self.assertIn("RGB is converted to I420", files[1]["notes"][0])
        self.assertEqual([untimed(file["curves"]) for file in files[1:]], [untimed(files[0]["curves"])] * 2)

    def test_flat_chroma_does_not_count_in_the_psnr(self):
        planes = [reference.picture(1, 64, 48), np.full((24, 32), 128), np.full((24, 32), 128)]
        file = self.codecs(self.write("a.y4m", y4m([planes], "C420")), "--with", "mjpeg,arklt-fast")["files"][0]
        self.assertIn("chroma is flat", file["notes"][0])
        for point in file["curves"]["arklt-fast"]["points"]:
            self.assertAlmostEqual(point["psnr"], point["psnr_y"])

    def test_a_residual_is_coded_as_a_picture_around_the_middle(self):
        name = self.clip(frames=2)
        residual = [np.clip(new - old + 128, 0, 255) for old, new in zip(*self.frames)]
        twin = self.write("b.y4m", y4m([residual], "C420"))
        got, expected = (self.codecs(*arguments, "--with", "mjpeg,arklt-fast")["files"][0]
                         for arguments in ([name, "--residual", "difference"], [twin]))
        self.assertEqual(untimed(got["curves"]), untimed(expected["curves"]))

    def test_the_table_the_csv_and_the_plot_hold_the_figures_of_the_json(self):
        arguments = "codecs", self.clip("=a.y4m"), "--with", "mjpeg,arklt-fast"
        curves = self.json(*arguments, "--plot", "a.svg")["files"][0]["curves"]
        points = [(name, point) for name, curve in curves.items() for point in curve["points"]]
        rows = list(csv.DictReader(io.StringIO(self.arklt(*arguments, "--csv").stdout)))
        table = self.arklt(*arguments).stdout
        for row, (name, point) in zip(rows, points, strict=True):
            self.assertEqual((row["path"], row["reference"], row["curve"], int(row["bytes"])),
                             ("./=a.y4m", "mjpeg", name, point["bytes"]))
            self.assertAlmostEqual(float(row["ssim"]), point["ssim"])
            self.assertAlmostEqual(float(row["bd_rate_percent"]), curves[name]["bd_rate_percent"])
            self.assertRegex(table, f" {point['bytes']} .* {point['psnr_y']:.2f} +{point['psnr']:.2f} .* {point['ssim']:.4f}")
        self.assertIn(curves["mjpeg"]["settings"], table)
        texts = [text.text for text in ElementTree.fromstring(self.read("a.svg")).iterfind(".//{*}text")]
        self.assertEqual(texts.count("arklt-fast"), 2)
        self.assertIn(f"{curves['arklt-fast']['bd_rate_percent']:+.1f} %", texts)
        self.assertIn("BD-rate against mjpeg (%)", texts)
        self.assertIn("not an SVG", self.arklt("codecs", "--plot", "=a.y4m", self.clip(), status=2).stderr)

    def test_progress_shows_on_a_terminal(self):
        ours, theirs = pty.openpty()
        subprocess.run([COMMAND, "codecs", self.clip(), "--with", "mjpeg"], cwd=self.folder,
                       stdout=subprocess.DEVNULL, stderr=theirs, check=True)
        os.close(theirs)
        self.assertIn(b"a.y4m: mjpeg frame 1", os.read(ours, 4096))
        os.close(ours)


unittest.main()
