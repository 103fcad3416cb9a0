"""Each kind of file is read as its very samples, at its own depth."""

import struct
import unittest

import numpy as np
from PIL import Image

import reference
from workbench import Workbench, pack, planes_of, y4m, yuv

PCM_GUID = bytes.fromhex("0100000000001000800000aa00389b71")


def interleave(planes, depth):
    return pack([np.stack(planes, axis=-1)], depth, ">")


class Formats(Workbench):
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
            ("rgb48.tiff", "rgb48be", 3, 16),
            ("gray16.tiff", "gray16be", 1, 16),
            ("gray.bmp", "gray", 1, 8),
            ("gray.gif", "gray", 1, 8),
            ("gray.tga", "gray", 1, 8),
            ("rgba.pam", "rgba", 4, 8),
            ("alpha16.pam", "ya16be", 2, 16),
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

    def test_deep_video_keeps_its_depth(self):
        cases = {}
        for name, fields, depth, count, options in (
            ("gray10.mkv", "Cmono10", 10, 1, "-c:v ffv1"),
            ("yuv12.mkv", "C420p12", 12, 3, "-c:v ffv1"),
            ("a.avif", "C420p10", 10, 3, "-c:v libaom-av1 -cpu-used 8 -aom-params lossless=1"),
            ("gray.avif", "Cmono", 8, 1, "-c:v libaom-av1 -cpu-used 8 -aom-params lossless=1"),
        ):
            frames = [yuv(1, 64, 48, depth)[:count]]
            self.ffmpeg(f"-i - {options} {name}", y4m(frames, fields, depth))
            cases[name] = frames, depth
        self.check_files(cases)

    def test_a_depth_that_the_decoder_shifts_up_is_shifted_back(self):
        plane = reference.picture(1, 64, 48, 12)
        self.ffmpeg("-i - -c:v jpeg2000 -pred 1 -format j2k a.j2k", y4m([[plane]], "Cmono16", 16))
        data = bytearray(self.read("a.j2k"))
        data[42] = 11  # Ssiz: the precision less one. The decoder then adds 2048, not 32768.
        self.ffmpeg("-i - -c:v jpeg2000 -pred 1 -format j2k b.j2k", y4m([[plane + 30720]], "Cmono16", 16))
        self.write("a.j2k", data[:43] + self.read("b.j2k")[43:])
        self.check_files({"a.j2k": ([[plane]], 12)})

    def test_paletted_and_one_bit_pictures_give_the_planes_of_their_colours(self):
        indices = reference.picture(1, 61, 48)
        ramp = np.arange(256)
        colours = np.stack([ramp, 255 - ramp, ramp // 2, 255 - ramp // 4], axis=-1)
        cases = {}
        for name, table, planes in (
            ("colour.png", colours[:, :3], [0, 1, 2]),
            ("colour.bmp", colours[:, :3], [0, 1, 2]),
            ("colour.gif", colours[:, :3], [0, 1, 2]),
            ("alpha.png", colours, [0, 1, 2, 3]),
            ("gray.png", colours[:, [1, 1, 1]], [0]),
            ("gray-alpha.png", colours[:, [1, 1, 1, 3]], [0, 3]),
        ):
            picture = Image.frombytes("P", (61, 48), pack([indices]))
            picture.putpalette(pack([table]), "RGBA"[: table.shape[1]])
            picture.save(self.folder / name)
            cases[name] = [[table[indices, plane] for plane in planes]], 8
        for name in ("bits.png", "bits.pbm"):
            Image.fromarray(indices > 128).save(self.folder / name)
            cases[name] = [[255 * (indices > 128)]], 8
        digits = "".join(str(int(dark)) for dark in (indices <= 128).flat)
        cases[self.write("plain.pbm", f"P1 61 48\n{digits}".encode())] = cases["bits.pbm"]
        self.check_files(cases)

    def test_gray_that_a_decoder_gives_as_colour(self):
        planes = [reference.picture(seed, 61, 48) for seed in (1, 2)]
        Image.frombytes("LA", (61, 48), interleave(planes, 8)).save(self.folder / "a.tga")
        self.ffmpeg("-i - -qp 0 a.mp4 -qp 0 a.h264", y4m([planes[:1]]))
        deep = reference.picture(1, 64, 48, 10)
        self.ffmpeg("-i - -qp 0 deep.mkv", y4m([[deep]], "Cmono10", 10))
        gray = dict.fromkeys(["a.mp4", "a.h264"], ([planes[:1]], 8))
        self.check_files(gray | {"a.tga": ([planes], 8), "deep.mkv": ([[deep]], 10)})
        self.ffmpeg("-i - -qp 0 colour.h264", y4m([yuv(1, 64, 48)], "C420"))
        joined = self.write("joined.h264", self.read("a.h264") + self.read("colour.h264"))
        self.assertIn("GRAY8 to 64x48 I420", self.arklt("compare", joined, status=1).stderr)

    def test_further_pages_of_a_tiff_are_named(self):
        plane = reference.picture(1, 64, 48)
        page = Image.fromarray(plane.astype("u1"))
        page.save(self.folder / "one.tif")
        page.save(self.folder / "two.tif", save_all=True, append_images=[page.rotate(180)])
        one, two = self.check_files(dict.fromkeys(["one.tif", "two.tif"], ([[plane]], 8)))
        self.assertEqual(one["notes"], [])
        self.assertIn("pages after the first are left out", two["notes"][0])

    def test_raw_video_in_a_container_has_its_true_rows(self):
        frames = [yuv(seed, 86, 48) for seed in (1, 2)]
        self.ffmpeg("-i - -c copy a.avi -c copy a.mkv -c copy a.nut", y4m(frames, "C420"))
        cases = dict.fromkeys(["a.avi", "a.mkv", "a.nut"], (frames, 8))
        planes = yuv(1, 61, 48, 8, (0, 0))
        source = "-f rawvideo -s 61x48 -pix_fmt rgb24 -i -"
        self.ffmpeg(f"{source} -c:v rawvideo a.mov -c:v rawvideo -pix_fmt bgr24 -vf vflip b.avi", interleave(planes, 8))
        # Without FFmpeg's negative height, the rows of an AVI run upwards: a negative stride.
        self.write("b.avi", self.read("b.avi").replace(struct.pack("<ii", 61, -48), struct.pack("<ii", 61, 48)))
        self.check_files(cases | dict.fromkeys(["a.mov", "b.avi"], ([planes], 8)))

    def test_raw_yuv_goes_by_its_name_unless_options_override_it(self):
        def case(name, depth, shifts=(1, 1), count=3, size=(64, 48)):
            frames = [yuv(seed, *size, depth, shifts)[:count] for seed in (1, 2)]
            return {self.write(name, b"".join(pack(planes, depth) for planes in frames)): (frames, depth)}

        files = self.check_files(
            case("Race_64x48_50.yuv", 8)
            | case("Market3_64x48_60fps_10bit_420.YUV", 10)
            | case("Crowd_64x48_50_12b_P444.yuv", 12, (0, 0))
            | case("Depth_64X48_400_16bit.yuv", 16, count=1)
            | case("a-64x48p50-yuv422p10le.yuv", 10, (1, 0))
            | case("Slow_64x48_400fps_10.yuv", 8)
            | case("Park_400_4x4_64x48_10bit420.yuv", 10)
            | case("Park_64x48_10bit444.yuv", 10, (0, 0))
            | case("Park_64x48_12le.yuv", 12)
            | case("Park_64x48_411.yuv", 8, (2, 0))
            | case("foreman_qcif.yuv", 8, size=(176, 144))
        )
        self.assertRegex(files[1]["notes"][0], "64x48 I420_10LE, going by its name")
        self.assertIn("going by its name", self.arklt("compare", "Race_64x48_50.yuv").stdout)
        self.check_files(case("a_64x48_10bit.yuv", 8, (0, 0)), "--format", "Y444")
        self.check_files(case("a_32x32_10bit.yuv", 10), "--size", "64x48")

    def test_deep_audio_keeps_its_depth(self):
        channels = [np.rint(2**20 * reference.field(seed, 5000, 1)[0]) for seed in (1, 2)]
        names = [self.wav("a.wav", channels, 3), "a.flac", "a.m4a", "a.tta", "a.aiff", "a.caf"]
        self.ffmpeg("-i a.wav a.flac -c:a alac a.caf -c:a alac a.m4a a.tta -c:a pcm_s24be a.aiff")
        for name, scale in ("top.wav", 256), ("bottom.wav", 1):
            data = (scale * np.stack(channels, axis=1)).astype("<i4").tobytes()
            fields = struct.pack("<HHIIHHHHI", 0xFFFE, 2, 8000, 64000, 8, 32, 22, 24, 3) + PCM_GUID
            chunks = b"WAVEfmt " + struct.pack("<I", 40) + fields + b"data" + struct.pack("<I", len(data))
            names.append(self.write(name, b"RIFF" + struct.pack("<I", len(chunks + data)) + chunks + data))
        for file in self.compare(*names)["files"]:
            with self.subTest(file["path"]):
                self.check_audio(file, channels, 24)
        self.assertEqual(self.arklt("roundtrip", *names).stdout.count("S24LE, 2 channels"), len(names))

    def test_delays_lose_no_frame_and_add_no_sample(self):
        """A decoder holds B-frames back until it is drained; MP3 and Opus declare their padding."""
        self.ffmpeg(f"-i {self.gray(frames=9)} -pix_fmt yuv420p -bf 3 a.mp4 -pix_fmt yuv420p -bf 3 a.h264")
        self.ffmpeg(f"-i {self.wav('a.wav', [3000 * reference.field(1, 9000, 1)[0]])} a.mp3 a.opus")
        files = self.compare("a.mp4", "a.h264", "a.mp3", "a.opus")["files"]
        counts = [file["stream"].split(", ")[-1] for file in files]
        self.assertEqual(counts, ["9 frames", "9 frames", "9000 samples", "9000 samples"])

    def test_bytes_after_the_end_are_ignored(self):
        self.wav("a.wav", [3000 * reference.field(1, 30000, 1)[0]])
        self.ffmpeg("-i a.wav a.flac a.mp3 a.aiff a.au a.wv")
        self.ffmpeg(f"-i {self.gray()} a.png a.jpg a.bmp a.pgm a.gif -c:v ffv1 a.mkv -s 32x24 -pix_fmt yuvj420p small.jpg")
        names = [path.name for path in self.folder.iterdir()]
        twins = {self.write(f"{kind}-{name}", self.read(name) + trailer): name for name in names
                 for kind, trailer in (("tag", b"TAG" + b"A title".ljust(125)), ("text", b"Painted by\n"))}
        twins[self.write("gain-map.jpg", self.read("a.jpg") + self.read("small.jpg"))] = "a.jpg"
        picture = Image.open(self.folder / "a.png")
        picture.save(self.folder / "plain.jpg")
        picture.save(self.folder / "two-views", "MPO", save_all=True, append_images=[picture.rotate(180)])
        twins["two-views"] = "plain.jpg"
        files = {file.pop("path"): file for file in self.compare(*names, "plain.jpg", *twins)["files"]}
        self.assertEqual([name for name, twin in twins.items() if files[name] != files[twin]], [])

    def test_tags_after_a_format_that_knows_none(self):
        item = struct.pack("<II", 5, 0) + b"Title\0Hello"
        header, footer = (b"APETAGEX" + struct.pack("<4I8x", 2000, 32 + len(item), 1, f << 29) for f in (5, 4))
        id3 = b"TAG" + b"A title".ljust(125)
        self.ffmpeg("-f lavfi -i anoisesrc=d=0.3:seed=1 a.ac3 a.eac3 a.sox a.w64")
        self.ffmpeg(f"-i {self.gray(frames=3)} a.nut a.m2v a.ivf -f m4v a.m4v")
        names = [path.name for path in self.folder.glob("a.*")]
        twins = {self.write(f"{kind}-{name}", self.read(name) + tag): name for name in names
                 for kind, tag in enumerate((id3, header + item + footer, header + item + footer + id3))}
        files = {file.pop("path"): file for file in self.compare(*names, *twins)["files"]}
        self.assertEqual([name for name, twin in twins.items() if files[name] != files[twin]], [])

    def check_twins(self, twins):
        files = {file.pop("path"): file for file in self.compare("--steps", "8", *{*twins, *twins.values()})["files"]}
        self.assertEqual([name for name, twin in twins.items() if files[name] != files[twin]], [])

    def test_text_and_zeros_after_a_format_that_shows_its_end(self):
        self.ffmpeg("-f lavfi -i anoisesrc=d=0.3:seed=1 a.ac3 a.eac3 -ac 2 a.sox -c:a pcm_s32be b.sox a.mp3")
        self.ffmpeg(f"-i {self.gray(frames=3)} a.nut a.ivf a.m1v -bf 1 a.m2v")
        text = "Recorded in a caf\u00e9\n".encode()
        twins = {self.write(f"{count}-{name}", self.read(name) + text * count): name for count in (1, 200)
                 for name in ("a.ac3", "a.eac3", "a.sox", "b.sox", "a.mp3", "a.nut", "a.ivf", "a.m1v", "a.m2v")}
        self.check_twins(twins | {self.write(f"0-{name}", self.read(name) + bytes(3000)): name for name in ("a.sox", "a.mp3")})

    def test_audio_that_was_written_to_a_pipe(self):
        channel = np.rint(3000 * reference.field(1, 40001, 1)[0])
        self.wav("a.wav", [channel])
        for options in "w64", "caf", "aiff", "sox", "wav -rf64 always":
            with self.subTest(options):
                data = self.ffmpeg(f"-i a.wav -f {options} -")
                for file in self.compare(self.write("piped", data), "-", input=data)["files"]:
                    self.check_audio(file, [channel * 65536 if options == "sox" else channel], 32 if options == "sox" else 16)

    def test_adx_is_read_to_its_end(self):
        """FFmpeg's packets have 4096 samples, so the end marker of the longer sound comes alone."""
        for count in 3200, 4096:
            self.ffmpeg(f"-i {self.wav('a.wav', [3000 * reference.field(1, count, 1)[0]])} a.adx -ac 2 b.adx")
            for file in self.compare("a.adx", "b.adx")["files"]:
                self.assertIn(f" {count} samples", file["stream"])

    def test_tags_between_joined_mp3_files_are_passed_over(self):
        self.ffmpeg("-f lavfi -i anoisesrc=d=0.3:seed=1 -id3v2_version 0 a.mp3")
        data = self.read("a.mp3")
        tags = b"TAG" + b"A title".ljust(125) + b"ID3\4\0\0\0\0\x08\0" + data[-1500:][:1024]
        self.check_twins({self.write("tagged.mp3", data + tags + data): self.write("plain.mp3", data + data)})
        self.assertGreaterEqual(int(self.compare("tagged.mp3")["files"][0]["stream"].split()[-2]), 2 * 14400)

    def test_a_cut_that_the_demuxer_passes_over_gets_a_note(self):
        self.ffmpeg("-f lavfi -i anoisesrc=d=0.3:seed=1 -strict -2 a.thd -strict -2 a.mlp")
        self.ffmpeg(f"-i {self.gray(frames=4)} -pix_fmt yuv420p -b:v 1M a.drc -cpu-used 8 a.obu a.ivf -fps_mode passthrough -enc_time_base 1/1000 b.ivf")
        cuts = {name: self.read(name)[:-20] for name in ("a.thd", "a.mlp", "a.drc", "a.obu")}
        for name in "a.ivf", "b.ivf":
            data, end = self.read(name), 32
            for _ in range(3):
                end += 12 + struct.unpack_from("<I", data, end)[0]
            cuts[name] = data[:end]
        for name, data in cuts.items():
            with self.subTest(name):
                self.assertEqual(self.compare(name)["files"][0]["notes"], [])
                result = self.arklt("compare", self.write("cut-" + name, data))
                self.assertIn("may be truncated", result.stdout)

    def test_the_rows_of_pfm_run_upwards(self):
        """The height is no multiple of the block's, so a picture upside down has other figures."""
        planes = [(reference.picture(seed, 64, 43) / 255).astype("<f4") for seed in (1, 2, 3)]
        for kind, count in ("Pf", 1), ("PF", 3):
            data = f"{kind}\n64 43\n-1.0\n".encode() + np.stack(planes[:count], axis=-1)[::-1].tobytes()
            for plane, samples in zip(planes_of(self.compare(self.write("a.pfm", data))["files"][0]), planes):
                self.check_curve(plane["curves"]["dct"], [samples.astype(float)], (0.0, 1.0))

    def test_a_cut_frame_of_mpeg_audio_is_named_and_left_out(self):
        self.ffmpeg("-f lavfi -i anoisesrc=d=0.3:r=44100:seed=1 a.mp2 -ar 16000 b.mp2 "
                    "-write_xing 0 -q:a 2 a.mp3 -write_xing 0 -ar 11025 b.mp3")
        for name, frame in ("a.mp2", 1152), ("b.mp2", 1152), ("a.mp3", 1152), ("b.mp3", 576):
            whole, cut = self.compare(name, self.write("cut-" + name, self.read(name)[:-2]))["files"]
            self.assertEqual(whole["notes"], [])
            self.assertIn("truncated inside its last frame", cut["notes"][0])
            self.assertEqual(int(whole["stream"].split()[-2]) - int(cut["stream"].split()[-2]), frame)

    def test_an_ogg_file_that_is_cut_between_pages_is_named(self):
        self.ffmpeg("-f lavfi -i anoisesrc=d=2.5:r=8000:seed=1 a.ogg")
        data = self.read("a.ogg")
        whole, cut = self.compare("a.ogg", self.write("b.ogg", data[: data.rindex(b"OggS")]))["files"]
        self.assertEqual(whole["notes"], [])
        self.assertIn("may be truncated", cut["notes"][0])

    def test_motion_jpeg_is_a_clip_whose_size_may_change(self):
        self.ffmpeg(f"-i {self.gray(frames=3)} a.mjpeg -s 32x24 b.mjpeg")
        file = self.compare("-", input=self.read("a.mjpeg") + self.read("b.mjpeg"))["files"][0]
        self.assertRegex(file["stream"], "64x48 .*, 6 frames")
        self.assertIn("size of track 0 changes from 64x48", file["notes"][0])

    def test_roundtrip_follows_a_change_of_size_or_format(self):
        self.ffmpeg(f"-i {self.gray(frames=3)} a.mjpeg -s 32x24 b.mjpeg -pix_fmt yuvj420p c.mjpeg")
        self.ffmpeg("-f lavfi -i anoisesrc=d=0.5:r=16000:seed=1 a.flac -ar 8000 -ac 2 b.flac")
        self.write("all.mjpeg", b"".join(self.read(f"{part}.mjpeg") for part in "abc"))
        self.write("all.flac", self.read("a.flac") + self.read("b.flac"))
        self.assertRegex(self.arklt("roundtrip", "all.mjpeg", "all.flac").stdout,
                         "(?s) 9 frames.*identical.*format of track 0 changes.* 12000 samples.*identical")

    def test_a_recording_that_starts_between_key_frames(self):
        self.ffmpeg(f"-i {self.gray(frames=9)} -pix_fmt yuv420p -c:v libx264 -qp 0 -x264-params keyint=3:scenecut=0 a.ts")
        data = self.read("a.ts")
        starts = [at for at in range(0, len(data), 188) if data[at + 1 : at + 3] == b"\x41\0"]
        file = self.compare(self.write("b.ts", data[: starts[0]] + data[starts[1] :]))["files"][0]
        self.assertIn("6 frames", file["stream"])
        self.assertIn("left out", file["notes"][0])

    def test_a_track_that_is_left_out_is_named_and_the_others_are_done(self):
        channel = np.rint(3000 * reference.field(1, 5000, 1)[0])
        self.write("a.srt", b"1\n00:00:00,000 --> 00:00:00,100\nHello\n")
        sources = f"-i {self.wav('a.wav', [channel])} -i {self.gray()} -i a.srt"
        self.ffmpeg(f"{sources} -map 0 -map 1 -c:v mpeg4 -c:a copy a.avi -map 0 -map 2 -c:a copy -c:s mov_text a.mov "
                    "-map 0 -map 1 -c:v png -disposition:v attached_pic a.flac")
        self.write("a.avi", self.read("a.avi").replace(b"FMP4", b"QQQQ"))
        self.write("a.mov", self.read("a.mov").replace(b"text", b"meta"))
        for name, words in ("a.avi", "nothing decodes.*QQQQ"), ("a.flac", "cover"), ("a.mov", "neither"):
            file = self.compare(name)["files"][0]
            self.check_audio(file, [channel], 16)
            for said in file["notes"][0], self.arklt("compare", name).stdout, self.arklt("roundtrip", name).stdout:
                self.assertRegex(said, f"track 1 is left out: .*{words}")

    def test_a_name_is_only_a_name(self):
        plane = reference.picture(1, 64, 48)
        self.ffmpeg("-i - a.png a.tga", y4m([[plane]]))
        self.ffmpeg(f"-i {self.gray(seed=2)} -f image2 b%d.png")
        names = ["b%d.png", "b%03d.tga", "file:b1.png", "pipe:0", "concat:b1.png|b1.png", "*.tga", "A.TGA", "a.PNG.wav"]
        for name in names:
            self.write(name, self.read("a.tga" if name.lower().endswith("tga") else "a.png"))
        self.check_files(dict.fromkeys(names, ([[plane]], 8)))

    def test_containers_come_from_a_pipe_too(self):
        frames = [yuv(seed, 256, 192) for seed in (1, 2)]
        self.ffmpeg("-i - -qp 0 a.mp4 -qp 0 a.mkv", y4m(frames, "C420"))
        for name in "a.mp4", "a.mkv":
            self.check_planes(self.compare("-", input=self.read(name))["files"][0], frames, 8)
        channel = np.rint(3000 * reference.field(1, 50001, 1)[0])
        streamed = self.ffmpeg(f"-i {self.wav('a.wav', [channel])} -f wav -")
        self.check_audio(self.compare("-", input=streamed)["files"][0], [channel], 16)

    def test_a_jpeg_from_a_pipe(self):
        self.ffmpeg(f"-i {self.gray()} a.jpg -s 1024x768 -q:v 1 large.jpg")
        for name in "a.jpg", "large.jpg":
            piped = self.compare("--steps", "8", "-", input=self.read(name))["files"][0]
            self.assertEqual(piped | {"path": name}, self.compare("--steps", "8", name)["files"][0])

    def test_a_stream_of_pictures_is_not_held_whole(self):
        self.ffmpeg(f"-i {self.gray(frames=3)} a.mjpeg -c:v png -f image2pipe a.png -c:v bmp -f image2pipe a.bmp")
        for name in "a.mjpeg", "a.png", "a.bmp":
            long = self.write("long-" + name, self.read(name) * (30_000_000 // len(self.read(name))))
            peaks = [self.peak_memory("compare", "--frames", "2", clip) for clip in (name, long)]
            self.assertLess(peaks[1] - peaks[0], 10000, name)
            self.assertIn("3 frames", self.compare(name)["files"][0]["stream"])

    def test_arklt_files(self):
        frames = [yuv(seed, 64, 48) for seed in (1, 2)]
        self.write("a.yuv", b"".join(map(pack, frames)))
        self.launch("filesrc location=a.yuv ! rawvideoparse width=64 height=48 ! arklt-forward ! filesink location=a.arklt")
        self.check_files({"a.arklt": (frames, 8)})
        self.check_planes(self.compare("-", input=self.read("a.arklt"))["files"][0], frames, 8)
        self.launch("filesrc location=a.yuv ! rawvideoparse width=64 height=48 ! arklt-encode step=0.01 ! filesink location=b.arklt")
        self.check_files({"b.arklt": (frames, 8)})
        self.assertIn("identical", self.arklt("roundtrip", "b.arklt").stdout)
        damaged = bytearray(self.read("b.arklt"))
        damaged[-100] ^= 1
        self.assertIn("damaged", self.arklt("compare", self.write("c.arklt", damaged), status=1).stderr)
        cut = self.write("cut.arklt", self.read("a.arklt")[:-100])
        self.assertIn("truncated", self.arklt("compare", cut, status=1).stderr)

    def test_a_type_that_ffmpeg_does_not_know_goes_to_gstreamer(self):
        channel = np.rint(3000 * reference.field(1, 4096, 1)[0])
        paris = (b" paf" + struct.pack(">5I", 0, 0, 8000, 0, 1)).ljust(2048, b"\0")
        file = self.compare(self.write("a.snd1", paris + channel.astype(">i2").tobytes()))["files"][0]
        self.assertRegex(file["stream"], "8000 Hz .* 4096 samples")

    def test_a_floating_point_picture_has_a_peak_of_one(self):
        plane = (reference.picture(1, 64, 48) / 255).astype("<f4")
        self.ffmpeg("-f rawvideo -s 64x48 -pix_fmt grayf32le -i - -c:v exr a.exr", plane.tobytes())
        self.check_curve(self.compare("a.exr")["files"][0]["curves"]["dct"], [plane.astype(float)], (0.0, 1.0))
        self.assertIn("no floating-point video", self.arklt("roundtrip", "a.exr", status=1).stderr)

    def test_video_comes_before_audio_and_difference_leaves_audio_out(self):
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

    def test_floating_point_audio_has_a_span_of_two(self):
        channel = (0.2 * reference.field(1, 5000, 1)[0]).astype("<f4")
        self.ffmpeg("-f f32le -i - -c:a copy a.wav", channel.tobytes())
        curve = self.compare("a.wav")["files"][0]["curves"]["dct"]
        self.check_curve(curve, [channel.astype(float)], (-1.0, 1.0))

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
