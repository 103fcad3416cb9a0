"""Bad files and options get an error that names the cause."""

import os
import socket
import struct
import unittest
import zlib

import numpy as np
from PIL import Image

import reference
from workbench import Workbench, has_encoder, y4m, yuv

SUBTITLE = b"1\n00:00:00,000 --> 00:00:00,100\nHello\n"


class Refusals(Workbench):
    def check_refused(self, causes, *options):
        """Each file is named with its cause by both commands, and a good one after them is done."""
        good = self.gray("good.y4m", frames=2)
        result = self.compare(*options, *causes, good, status=1)
        self.assertEqual([file["path"] for file in result["files"]], [good])
        self.assertEqual([file["path"] for file in result["failures"]], list(causes))
        for command in ["compare"] + ["roundtrip"] * ("--difference" not in options):
            done = self.arklt(command, *options, *causes, good, status=1)
            self.assertIn(good, done.stdout)
            for name, cause in causes.items():
                self.assertRegex(done.stderr, f"arklt {command}: {name}: .*{cause}")

    def test_what_is_not_media(self):
        (self.folder / "folder").mkdir()
        self.check_refused(
            {
                "missing": "No such file",
                "folder": "is a folder",
                self.write("empty.png", b""): "is empty",
                self.write("notes.txt", b"Not a picture at all.\n" * 20): "not a picture, clip or",
                self.write("zeros.mp4", bytes(5000)): "not a picture, clip or",
                self.write("a.pdf", b"%PDF-1.4\n" + bytes(500)): "not a picture, clip or",
                self.write("one.byte", b"P"): "not a picture, clip or",
                self.write("clip.yuv", bytes(384)): "needs --size",
            }
        )

    def test_damaged_y4m_and_netpbm(self):
        whole = y4m([yuv(1, 16, 16)] * 2, "C420")
        cases = (
            (whole[:-1], "truncated: its last frame ends after 389 bytes"),
            (whole[:-387], "truncated"),
            (whole[:20], "truncated.*the YUV4MPEG2 line"),
            (whole[: whole.index(b"FRAME")], "no frames"),
            (whole.replace(b"H16", b"H14"), "no FRAME line at byte"),
            (whole.replace(b"W16 ", b""), "no width"),
            (whole.replace(b"W16", b"W-16"), "'W-16'"),
            (whole.replace(b"W16", b"W99999999999"), "'W99999999999'"),
            (whole.replace(b"C420", b"C420p11"), "'C420p11'"),
            (whole.replace(b"C420", b"Iq"), "'Iq'"),
            (whole.replace(b"30000:", b"29.97:"), "'F29.97:1001'"),
            (y4m([[np.full((8, 40), 1024)]], "Cmono10", 10), "sample 1024, too large"),
            (b"P5 4 4 255\n" + bytes(15), "truncated"),
            (b"P5 4 4", "truncated"),
            (b"P5 4 x 255\n", "no valid height"),
            (b"P2 2 1 255 7 256", "256 larger than maxval"),
            (b"P2 2 1 255 7", "truncated"),
            (b"P5 1 1 1023\n\4\0", "sample 1024, too large"),
            (b"P6 4 4 65536\n", "65536, is outside"),
        )
        self.check_refused({self.write(f"{i}.bad", data): cause for i, (data, cause) in enumerate(cases)})

    def test_truncated_files_of_each_container(self):
        sounds = ["a.wav", "a.aiff", "a.ogg", "a.flac", "a.au", "a.m4a", "a.wv"]
        outputs = [f"-map 1 {name}" for name in sounds] + [
            "-map 0 -frames:v 1 a.png -map 0 -frames:v 1 -pix_fmt rgb48be 48.png",
            *(f"-map 0 -frames:v 1 a.{kind}" for kind in "jpg tif bmp qoi ras exr".split()),
            "-map 0 -frames:v 1 a.webp" if has_encoder("libwebp") else "",
            "a.gif -c:v ffv1 a.nut",
            "-c:v ffv1 a.mkv -c:v mpeg4 a.avi -c:v mpeg4 a.mp4 -c:v mpeg4 -movflags faststart b.mp4",
        ]
        sources = "-f lavfi -i testsrc2=s=96x64:d=1:r=10 -f lavfi -i anoisesrc=d=1:r=16000:seed=1"
        self.ffmpeg(" ".join([sources, *outputs]))
        names = [path.name for path in self.folder.iterdir()]
        for name in names:
            self.write(name, self.read(name)[: len(self.read(name)) * 3 // 4])
        self.check_refused(dict.fromkeys(names, "truncated"))

    def test_a_wav_file_that_is_cut_between_packets(self):
        data = self.read(self.wav("a.wav", [np.arange(20000)]))[: 44 + 8192]
        self.check_refused({self.write("a.wav", data): "truncated: it has 8236 of at least 40044"})
        self.assertIn("truncated", self.arklt("compare", "-", input=data, status=1).stderr)

    def test_long_forms_of_audio_and_fragments_that_are_cut_between_packets(self):
        data = self.read(self.wav("a.wav", [np.arange(20000)]))
        self.write("late.wav", data[:36] + b"JUNK" + struct.pack("<I", 70000) + bytes(70000) + data[36:])
        self.ffmpeg("-i a.wav -rf64 always long.wav a.w64 a.caf")
        self.ffmpeg(f"-i {self.gray(frames=4)} -c:v mpeg4 -g 2 -movflags frag_keyframe+empty_moov a.mp4")
        names = "late.wav", "long.wav", "a.w64", "a.caf"
        self.compare("a.mp4", *names)
        for name in names:
            self.write(name, self.read(name)[: 8192 - 40000])
        self.write("a.mp4", self.read("a.mp4")[: self.read("a.mp4").rindex(b"moof") + 20])
        self.check_refused(dict.fromkeys(["a.mp4", *names], "truncated: it has"))

    def test_a_header_that_declares_more_than_the_file_holds(self):
        self.ffmpeg("-f lavfi -i anoisesrc=d=0.3:seed=1 a.sox a.adx")
        self.ffmpeg(f"-i {self.gray()} a.qoi")
        self.compare("a.qoi")
        qoi = self.read("a.qoi")
        names = [self.write(f"{h}.qoi", qoi[:4] + struct.pack(">II", w, h) + qoi[12:]) for w, h in ((16000, 16000), (64, 49))]
        names += [self.write(name, self.read(name)[:-720]) for name in ("a.sox", "a.adx")]
        self.check_refused(dict.fromkeys(names, "it is truncated: "))

    def test_damage_inside_a_file(self):
        sources = "-f lavfi -i testsrc2=s=96x64:d=1:r=10 -f lavfi -i anoisesrc=d=1:r=16000:seed=1"
        self.ffmpeg(f"{sources} -map 1 a.flac -map 1 a.ogg -map 0 -frames:v 1 a.png -map 0 -c:v ffv1 -level 3 a.mkv")
        names = [path.name for path in self.folder.iterdir()]
        for name in names:
            data = bytearray(self.read(name))
            data[len(data) * 2 // 3] ^= 0x10
            self.write(name, data)
        self.check_refused(dict.fromkeys(names, "damaged"))

    def test_what_a_decoder_would_convert_or_misread(self):
        cmyk = Image.merge("CMYK", [Image.fromarray(reference.picture(i, 64, 48).astype("u1")) for i in range(4)])
        for name in "a.jpg", "a.tif":
            cmyk.save(self.folder / name)
        self.write("a.pam", b"P7\nWIDTH 64\nHEIGHT 48\nDEPTH 4\nMAXVAL 255\nTUPLTYPE CMYK\nENDHDR\n" + cmyk.tobytes())
        cmyk.getchannel(0).save(self.folder / "signed.tif", tiffinfo={339: 2})
        self.ffmpeg("-f rawvideo -s 64x48 -pix_fmt bayer_rggb8 -i - -c copy bayer.nut", bytes(64 * 48))
        self.ffmpeg("-f lavfi -i sine=d=0.1 -c:a pcm_s64le wide.wav")
        causes = {"signed.tif": "signed", "bayer.nut": "Bayer", "wide.wav": "64-bit"}
        self.check_refused(dict.fromkeys(["a.jpg", "a.tif", "a.pam"], "CMYK") | causes)

    def test_pictures_that_ffmpeg_would_give_as_black_or_refuse_with_no_cause(self):
        plane = reference.picture(1, 64, 48).astype("u1")
        picture = Image.fromarray(plane).convert("RGB")
        picture.save(self.folder / "jpeg.tif", compression="jpeg")
        Image.merge("LAB", picture.split()).save(self.folder / "lab.tif")
        picture.save(self.folder / "a.webp", save_all=True, append_images=[picture.rotate(180)])
        tags = {256: 64, 257: 48, 258: 8, 259: 1, 262: 1, 277: 1, 322: 64, 323: 48, 324: 8, 325: plane.size}
        for order, magic in ("<", b"II"), (">", b"MM"):
            entries = b"".join(struct.pack(order + "HHII", tag, 4, 1, value) for tag, value in tags.items())
            self.write(f"{magic.decode()}.tif", magic + struct.pack(order + "HI", 42, 8 + plane.size)
                       + plane.tobytes() + struct.pack(order + "H", len(tags)) + entries + bytes(4))
        self.check_refused({"jpeg.tif": "JPEG-compressed TIFF", "lab.tif": "CIELAB", "a.webp": "animated WebP",
                            "II.tif": "tiled TIFF", "MM.tif": "tiled TIFF"})

    def test_a_transport_stream_that_ends_inside_a_packet(self):
        self.ffmpeg("-f lavfi -i testsrc2=s=96x64:d=1:r=10 -c:v libx264 a.ts -c:v libx264 a.m2ts")
        self.compare("a.ts", "a.m2ts")
        self.check_refused({self.write(name, self.read(name)[:-100]): "truncated: it has" for name in ("a.ts", "a.m2ts")})

    def test_an_opus_chain_that_changes_its_channels(self):
        self.ffmpeg("-f lavfi -i sine=d=1 1.opus -ac 2 2.opus")
        self.check_refused({self.write(f"{a}{b}.opus", self.read(f"{a}.opus") + self.read(f"{b}.opus")):
                            f"changes from {a} to {b} channels" for a, b in ("12", "21")})

    def test_a_size_past_the_limit_is_refused_before_memory_is_taken(self):
        self.ffmpeg(f"-i {self.gray()} a.png a.jpg a.qoi -c:v jpeg2000 a.jp2")

        def png(width, height):
            data = self.read("a.png")
            header = b"IHDR" + struct.pack(">II", width, height) + data[24:29]
            return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]

        jpeg = self.read("a.jpg").replace(struct.pack(">BHH", 8, 48, 64), struct.pack(">BHH", 8, 9000, 16385))
        causes = {self.write("wide.jpg", jpeg): "16385x9000 is outside 1 to 16384"}
        for width, height in (16385, 9000), (90000, 90000):
            for name, data in (
                (f"{width}.png", png(width, height)),
                *((f"{width}.{kind}", self.read(f"a.{kind}").replace(struct.pack(">II", 64, 48), struct.pack(">II", width, height)))
                  for kind in ("qoi", "jp2")),
                (f"{width}.y4m", f"YUV4MPEG2 W{width} H{height} C444p16\nFRAME\n".encode() + bytes(99)),
                (f"{width}.ppm", f"P6 {width} {height} 65535\n".encode() + bytes(99)),
                (f"a_{width}x{height}.yuv", bytes(99)),
            ):
                causes[self.write(name, data)] = f"{width}x{height} is outside 1 to 16384"
        self.check_refused(causes)
        small = self.peak_memory("compare", "a.png")
        self.assertLess(self.peak_memory("compare", *causes), small + 30000)

    def test_no_input_opens_the_network_or_another_file(self):
        with socket.create_server(("127.0.0.1", 0)) as server:
            port = server.getsockname()[1]
            address = f"http://127.0.0.1:{port}/a.ts"
            lists = {
                "a.m3u8": f"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{address}\n#EXT-X-ENDLIST\n",
                "a.ffconcat": "ffconcat version 1.0\nfile good.y4m\n",
                "a.sdp": f"v=0\nc=IN IP4 127.0.0.1\nm=video {port} RTP/AVP 26\n",
            }
            lists["hidden.mp4"] = lists["a.m3u8"]
            causes = {self.write(name, text.encode()): "(playlist|not a picture)" for name, text in lists.items()}
            self.check_refused(causes | {address: "No such file"})
            server.setblocking(False)
            self.assertRaises(BlockingIOError, server.accept)

    def test_a_stream_with_no_decoder_no_samples_or_too_many_channels(self):
        self.write("a.srt", SUBTITLE)
        self.ffmpeg("-f lavfi -i testsrc2=s=96x64:d=0.2 -i a.srt -map 0 -c:v mpeg4 a.avi -map 1 text.mkv")
        self.check_refused(
            {
                self.write("a.avi", self.read("a.avi").replace(b"FMP4", b"QQQQ")): "nothing decodes.*QQQQ",
                "text.mkv": "no picture and no sound",
                self.wav("none.wav", [np.arange(0)]): "no picture and no sound",
                self.wav("65.wav", [np.arange(99)] * 65): "65 channels are above 64",
            }
        )

    def test_an_unknown_instruction_set(self):
        for command in ("compare", "roundtrip"):
            done = self.arklt(command, self.gray(), status=1, env=os.environ | {"ARKLT_CPU": "mmx"})
            self.assertIn("ARKLT_CPU is set, but not to", done.stderr)

    def test_raw_yuv_that_does_not_fit_its_size(self):
        name = self.write("a.yuv", bytes(1000))
        self.check_refused({name: "not 16x16 I420: its 1000 bytes"}, "--size", "16x16")

    def test_difference_needs_a_clip(self):
        causes = {self.gray(): "two frames", self.wav("a.wav", [np.arange(99)]): "only audio"}
        self.check_refused(causes, "--difference")

    def test_a_change_of_format_and_a_sample_that_is_no_number(self):
        mixed = self.write("a.pgm", b"P5 1 1 255\nA" + b"P6 1 1 255\nABC")
        self.assertIn("changes from 1x1 GRAY8 to 1x1 RGB", self.arklt("compare", mixed, status=1).stderr)
        channel = reference.field(1, 500, 1)[0].astype("<f4")
        channel[300] = np.nan
        self.ffmpeg("-f f32le -i - -c:a copy a.wav", channel.tobytes())
        self.assertIn("not a number", self.arklt("compare", "a.wav", status=1).stderr)

    def test_bad_options_name_their_value(self):
        name = self.gray()
        for line, cause in (
            ("compare --steps 4,x", "'x' in --steps"),
            ("compare --steps 0", "'0' in --steps"),
            ("compare --steps nan", "'nan' in --steps"),
            ("compare --steps " + "1," * 32 + "1", "not 33"),
            ("compare --palette 1.5", "'1.5' in --palette"),
            ("compare --block-size 65", "--block-size 65 is not"),
            ("compare --block-size 8x", "'8x'"),
            ("compare --rho 1.5", "'1.5' in --rho"),
            ("compare --residual inter", "'inter' is none of"),
            ("compare --residual intra --difference", "contradicts"),
            ("compare --json --csv", "choose one"),
            ("compare --frames 0", "--frames '0'"),
            ("compare --size 16", "--size '16'"),
            ("compare --format NV12", "needs --size"),
            ("compare --size 16x16 --format v210", "v210 does not keep"),
            ("compare --size 16x16 --format p011", "'p011' is unknown: take GStreamer's name"),
            ("roundtrip --forward rho=2", "'2' is not a valid rho"),
            ("roundtrip --forward rho", "not NAME=VALUE"),
            ("roundtrip --inverse colour=red", "no property 'colour'"),
        ):
            self.assertIn(cause, self.arklt(*line.split(), name, status=2).stderr)
        self.assertIn("at least one file", self.arklt("compare", status=2).stderr)


unittest.main()
