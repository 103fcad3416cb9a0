"""Each kind of file is read as its very samples, at its own depth."""

import os
import subprocess
import unittest

import numpy as np

import reference
from workbench import COMMAND, Workbench, pack, planes_of, with_asan_option, y4m, yuv


def interleave(planes, depth):
    return pack([np.stack(planes, axis=-1)], depth, ">")


class Formats(Workbench):
    def check_files(self, cases, *options):
        """`cases` maps names to (frames, depth)."""
        files = self.compare(*options, *cases)["files"]
        self.assertEqual([file["path"] for file in files], list(cases))
        for file in files:
            with self.subTest(file["path"]):
                self.check_planes(file, *cases[file["path"]])

    def test_y4m_of_every_layout_and_depth(self):
        cases = {}
        for chroma, depth, shifts, count in (
            ("420jpeg", 8, (1, 1), 3),
            ("420paldv", 8, (1, 1), 3),
            ("411", 8, (2, 0), 3),
            ("444alpha", 8, (0, 0), 4),
            ("420p9", 9, (1, 1), 3),
            ("422p10", 10, (1, 0), 3),
            ("444p12", 12, (0, 0), 3),
            ("420p16", 16, (1, 1), 3),
            ("mono", 8, (0, 0), 1),
            ("mono10", 10, (0, 0), 1),
            ("mono16", 16, (0, 0), 1),
        ):
            frames = [(2 * yuv(seed, 75, 53, depth, shifts))[:count] for seed in (1, 2)]
            cases[self.write(chroma, y4m(frames, f"C{chroma}", depth))] = frames, depth
        self.check_files(cases)

    def test_y4m_headers_as_other_programs_write_them(self):
        frames = [yuv(1, 64, 48)]
        variants = {
            "no chroma": y4m(frames, "Ip A0:0"),
            "old chroma": y4m(frames, "XYSCSS=420MPEG2"),
            "interlaced": y4m(frames, "Ib  A16:15 C420mpeg2 XCOLORRANGE=FULL "),
            "mixed": y4m(frames, "Im C420", frame_line=b"FRAME Itii Xtag\n"),
            "returns": y4m(frames, "C420\r", frame_line=b"FRAME\r\n"),
        }
        self.check_files({self.write(*variant): (frames, 8) for variant in variants.items()})

    def test_raw_yuv_by_the_names_of_gstreamer_and_ffmpeg(self):
        y, u, v = planes = yuv(1, 74, 53)
        deep, wide = yuv(2, 74, 53, 10), yuv(3, 74, 53, 8, (1, 0))
        packed = np.stack([wide[1], wide[0][:, ::2], wide[2], wide[0][:, 1::2]], axis=-1)
        for options, data, expected, depth in (
            ([], pack(planes), planes, 8),
            (["--format", "YV12"], pack([y, v, u]), planes, 8),
            (["--format", "nv12"], pack([y, np.stack([u, v], -1)]), planes, 8),
            (["--format", "UYVY"], pack([packed]), wide, 8),
            (["--format", "VYUY"], pack([packed[..., [2, 1, 0, 3]]]), wide, 8),
            (["--format", "yuv420p10le"], pack(deep, 10), deep, 10),
            (["--format", "gray10be"], pack(deep[:1], 10, ">"), deep[:1], 10),
            (["--format", "P010_10LE"], pack([deep[0] * 64, np.stack(deep[1:], -1) * 64], 10), deep, 10),
        ):
            cases = {self.write("a.yuv", 2 * data): ([expected] * 2, depth)}
            self.check_files(cases, "--size", "74x53", *options)

    def test_size_applies_only_to_files_without_a_header(self):
        plane = reference.picture(1, 64, 48)
        plane[0, :3] = list(b"P5 ")
        names = [
            self.write("a.bin", pack([plane])),
            self.write("a.y4m", y4m([[plane]])),
            self.write("a.pgm", b"P5 64 48 255\n" + pack([plane])),
        ]
        self.check_files(dict.fromkeys(names, ([[plane]], 8)), "--size", "64x48", "--format", "gray")

    def test_y4m_from_a_pipe(self):
        frames = [yuv(1, 64, 48)]
        self.check_planes(self.compare("-", input=y4m(frames, "C420"))["files"][0], frames, 8)

    def test_netpbm_keeps_its_depth_and_byte_order(self):
        cases = {}
        for kind, count, depth in (("P5", 1, 16), ("P5", 1, 10), ("P6", 3, 8), ("P6", 3, 16)):
            frames = [yuv(seed, 61, 48, depth, (0, 0))[:count] for seed in (1, 2)]
            header = f"{kind}\r\n# a comment\n61\t48 {2**depth - 1}\n".encode()
            data = b"".join(header + interleave(planes, depth) + b"\n" for planes in frames)
            cases[self.write(f"{kind}-{depth}", data)] = frames, depth
            numbers = " ".join(map(str, np.stack(frames[0], axis=-1).flat)).encode()
            plain = header.replace(b"P5", b"P2").replace(b"P6", b"P3") + numbers
            cases[self.write(f"plain-{kind}-{depth}", plain)] = frames[:1], depth
        self.check_files(cases)

    def test_lossless_pictures_and_clips_keep_their_samples(self):
        cases = {}
        for name, layout, count, depth in (
            ("gray16.png", "gray16be", 1, 16),
            ("alpha16.png", "ya16be", 2, 16),
            ("rgb.png", "rgb24", 3, 8),
            ("rgb48.png", "rgb48be", 3, 16),
            ("rgba64.png", "rgba64be", 4, 16),
            ("rgb.bmp", "rgb24", 3, 8),
            ("rgb.tiff", "rgb24", 3, 8),
        ):
            planes = (yuv(1, 61, 48, depth, (0, 0)) + yuv(2, 61, 48, depth))[:count]
            source = f"-f rawvideo -s 61x48 -pix_fmt {layout} -i -"
            self.ffmpeg(f"{source} {name}", interleave(planes, depth))
            cases[name] = [planes], depth
        frames = [yuv(seed, 96, 48, 10, (1, 0)) for seed in (1, 2)]
        frames = [[np.clip(plane, 4, 1019) for plane in planes] for planes in frames]
        self.ffmpeg("-i - -c:v ffv1 ffv1.mkv -c:v v210 v210.mov", y4m(frames, "C422p10", 10))
        self.check_files(cases | dict.fromkeys(["ffv1.mkv", "v210.mov"], (frames, 10)))

    def test_jpeg_keeps_its_full_chroma(self):
        self.ffmpeg("-i - -pix_fmt yuvj444p -q:v 2 a.jpg", y4m([yuv(1, 64, 48, 8, (0, 0))], "C444"))
        decoded = np.frombuffer(self.ffmpeg("-i a.jpg -f rawvideo -"), "u1").astype(int)
        self.check_files({"a.jpg": ([decoded.reshape(3, 48, 64)], 8)})

    def test_the_ranks_of_an_installation_do_not_pick_the_decoder(self):
        names = ["a.bmp", "a.tiff", "a.jpg"]
        self.ffmpeg(f"-i - {' '.join(names)}", y4m([yuv(1, 64, 48, 8, (0, 0))], "C444"))
        ranks = "gdkpixbufdec:primary,avdec_bmp:marginal,avdec_tiff:marginal"
        files = self.compare(*names, env=os.environ | {"GST_PLUGIN_FEATURE_RANK": ranks})["files"]
        self.assertEqual([file["stream"].split()[1] for file in files], ["BGR,", "Y444,", "Y444,"])

    def test_a_gif_comes_to_its_end(self):
        """Leaks are not sought, because gst-libav's demuxers have one of their own."""
        self.ffmpeg(f"-i {self.gray(frames=3)} a.gif")
        result = self.compare("a.gif", "--steps", "8", env=with_asan_option("detect_leaks=0"))
        self.assertIn("3 frames", result["files"][0]["stream"])

    def test_video_comes_before_sound_and_difference_leaves_sound_out(self):
        frames = [yuv(seed, 64, 48) for seed in range(3)]
        channel = np.rint(3000 * reference.field(1, 5000, 1)[0])
        inputs = f"-i {self.wav('a.wav', [channel])} -i - -map 0 -map 1"
        self.ffmpeg(f"{inputs} -c:a flac -c:v libx264 -qp 0 a.mkv", y4m(frames, "C420"))
        file = self.compare("a.mkv")["files"][0]
        self.check_curve(file["other_planes"].pop()["curves"]["dct"], [channel], (-32768, 32767))
        self.check_planes(file, frames, 8)
        file = self.compare("a.mkv", "--difference", "--frames", "2")["files"][0]
        self.assertEqual([plane["plane"] for plane in planes_of(file)], ["Y", "U", "V"])
        self.check_curve(file["curves"]["dct"], [frames[1][0]], (0, 255), predictions=[frames[0][0]])

    def test_floating_point_sound_has_a_span_of_two(self):
        channel = (0.2 * reference.field(1, 5000, 1)[0]).astype("<f4")
        self.ffmpeg("-f f32le -i - -c:a copy a.wav", channel.tobytes())
        curve = self.compare("a.wav")["files"][0]["curves"]["dct"]
        self.check_curve(curve, [channel.astype(float)], (-1.0, 1.0))

    def peak_memory(self, *arguments):
        """In KiB, without the freed memory that AddressSanitizer holds back."""
        command = ["/usr/bin/time", "-f", "%M", "-o", "peak", COMMAND, *arguments]
        environment = with_asan_option("quarantine_size_mb=0")
        subprocess.run(command, cwd=self.folder, env=environment, capture_output=True, check=True)
        return int(self.read("peak"))

    def test_memory_does_not_grow_with_the_length(self):
        """The shorter clip is long enough to fill the estimators' tables."""
        frame = [reference.picture(1, 128, 128)]
        for count in (250, 650):
            name = self.write(f"{count}.y4m", y4m([frame] * count))
            self.ffmpeg(f"-i {name} -c copy {count}.mkv")
        for command, kind in ((["compare", "--steps", "16"], "y4m"), (["roundtrip"], "mkv")):
            short, long = (self.peak_memory(*command, f"{count}.{kind}") for count in (250, 650))
            self.assertLess(long - short, 400 * len(pack(frame)) / 1024 / 2)


unittest.main()
