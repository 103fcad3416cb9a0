"""The encoders in recorders: encodebin, cropping upstream, and video with its audio."""
import re
import unittest

import gi

from player import SINK, Gst, Player, run
from recordings import AUDIO, ENCODERS, VIDEO
from streams import FOLDER, SOURCE

gi.require_version("GstPbutils", "1.0")
from gi.repository import GstPbutils

PROFILES = {"video": (GstPbutils.EncodingVideoProfile, VIDEO),
            "audio": (GstPbutils.EncodingAudioProfile, AUDIO)}


def encodebin(medium, caps):
    profile, source = PROFILES[medium]
    player = Player(f"{source} ! identity name=raw  {SINK}")
    encoder = Gst.ElementFactory.make("encodebin")
    encoder.props.profile = profile.new(Gst.Caps.from_string(caps), None, None, 0)
    player.pipeline.add(encoder)
    assert player["raw"].link(encoder) and encoder.link(player.sink)
    return player


class Recorders(unittest.TestCase):
    def test_encodebin_finds_each_encoder_by_its_caps(self):
        for encoder, name in ENCODERS.items():
            for medium, (_, source) in PROFILES.items():
                with self.subTest(encoder, medium=medium), encodebin(medium, f"{medium}/{name}") as player:
                    expected = run(f"{source} ! {encoder}")
                    self.assertEqual(player.play().errors, [])
                    self.assertEqual(len(player.outputs), len(expected.outputs))
                    self.assertEqual(*(run(f"filesrc location={self.saved(made)} ! decodebin").data()
                                       for made in (player, expected)))

    @staticmethod
    def saved(player):
        (FOLDER / "made.arklt").write_bytes(player.data())
        return FOLDER / "made.arklt"

    def test_the_fields_of_a_profile_reach_the_converters(self):
        for name in ENCODERS.values():
            with self.subTest(name), encodebin("video", f"video/{name},format=RGB,width=32") as player:
                fields = player.play().outputs[0].caps.get_structure(0)
                self.assertEqual((fields.get_value("format"), fields.get_value("width")), ("RGB", 32))

    def test_videocrop_may_leave_the_cropping_to_the_encoder(self):
        source = f"{VIDEO} ! videocrop left=10 top=6 right=22 bottom=2"
        for encoder in ENCODERS:
            copied = run(f"{source} ! identity drop-allocation=true ! {encoder}")
            self.assertEqual(run(f"{source} ! {encoder}").data(), copied.data())

    def test_an_encoder_does_not_give_raw_bytes_as_its_own(self):
        for encoder in ENCODERS:
            with Player(f"{AUDIO} ! wavenc ! wavparse ! {encoder} ! {SINK}").pause() as player:
                self.assertFalse(player.pipeline.query_duration(Gst.Format.BYTES)[0])

    def test_the_manuals_recorder_keeps_video_and_audio_and_its_player_plays_them(self):
        page = (SOURCE / "docs/pipelines.md").read_text().split("## Video with its audio")[1]
        commands = re.findall(r"^gst-launch-1\.0 (?:-e )?(.*)", page.split("\n## ")[0].replace("\\\n", " "), re.M)
        self.assertEqual(len(commands), 4)
        clip = FOLDER / "clip.mkv"
        with Player(f"matroskamux name=mux ! filesink location={clip} {VIDEO} ! mux. {AUDIO} ! mux. "
                    f"fakesrc num-buffers=1 ! {SINK}") as player:
            self.assertEqual(player.play().errors, [])
        for record, play in commands[:2], commands[2:]:
            record, play = (line.replace("location=", f"location={FOLDER}/") for line in (record, play))
            with self.subTest(record), Player(f"{record} fakesrc num-buffers=1 ! {SINK}") as player:
                self.assertEqual(player.play().errors, [])
            for heard, other, size in ("video", "audio", 50 * 4608), ("audio", "video", 88200 * 4):
                line = play.replace(f"auto{heard}sink", SINK).replace(f"auto{other}sink", "fakesink")
                with self.subTest(line), Player(line) as player:
                    self.assertEqual((len(player.play().data()), player.errors), (size, []))
                    last = player.outputs[-1]
                    self.assertAlmostEqual(last.pts + last.duration, 2 * Gst.SECOND, delta=Gst.MSECOND)

    def test_the_manual_is_right_about_the_muxers(self):
        muxers = Gst.ElementFactory.list_get_elements(Gst.ELEMENT_FACTORY_TYPE_MUXER, Gst.Rank.NONE)
        packets = Gst.Caps.from_string("; ".join(f"{medium}/{name}" for medium in PROFILES
                                                 for name in ENCODERS.values()))
        takers = {muxer.get_name() for muxer in muxers if muxer.can_sink_any_caps(packets)}
        self.assertIn("multipartmux", takers)
        self.assertFalse(takers & {"matroskamux", "webmmux", "mp4mux", "qtmux", "avimux",
                                  "oggmux", "mpegtsmux", "flvmux"})


unittest.main()
