"""Packets through gdppay, pipes and TCP on loopback."""
import os
import threading
import time
import unittest

import numpy as np

from player import SINK, Gst, Player, run
from streams import MS, clip, saved

VIDEO = ("videotestsrc pattern=ball num-buffers=6 "
         "! video/x-raw,format=I420,width=40,height=28,interlace-mode=mixed")
AUDIO = "audiotestsrc num-buffers=6 samplesperbuffer=500 ! audio/x-raw,format=S32LE,channels=2"


def buffer_of(data, pts=Gst.CLOCK_TIME_NONE):
    buffer = Gst.Buffer.new_wrapped(data)
    buffer.pts = pts
    return buffer


class Transport(unittest.TestCase):
    def test_packets_survive_gdppay_and_a_file(self):
        for source in VIDEO, AUDIO:
            original = run(f"{source} ! arklt-forward ! arklt-inverse")
            self.assertEqual(original.data(), run(source).data())
            path = saved(run(f"{source} ! arklt-forward ! gdppay").data(), "stream.gdp")
            for between in "identity", "arklt-parse", "arklt-quantize step=0":
                with self.subTest(source=source, between=between):
                    played = run(f"filesrc location={path} blocksize=999 ! gdpdepay ! {between} "
                                 "! arklt-inverse")
                    self.assertEqual(played.data(), original.data())
                    self.assertEqual(played.times(), original.times())

    def test_a_pipe_may_be_cut_anywhere(self):
        for source in VIDEO, AUDIO:
            data = run(f"{source} ! arklt-forward").data()
            for chunk in 3, 63, 1001, 50001:
                reading, writing = os.pipe()

                def write():
                    with open(writing, "wb") as pipe:
                        pipe.write(data)

                writer = threading.Thread(target=write)
                writer.start()
                played = run(f"fdsrc fd={reading} blocksize={chunk} ! arklt-parse ! arklt-inverse")
                writer.join()
                os.close(reading)
                self.assertEqual(played.data(), run(source).data())

    def test_large_packets_may_be_cut_anywhere_and_outlast_damage(self):
        source = "videotestsrc pattern=snow num-buffers=4 ! video/x-raw,format=GRAY8,width=200,height=120"
        data, frames = run(f"{source} ! arklt-forward").data(), run(source).data()
        size = len(data) // 4
        for stream, count in (data, 4), (data[:size] + b"stray" + data[size:], 4), (data[:-9], 3):
            for chunk in 50, 4096, size - 30, size + 70, 3 * size:
                with self.subTest(length=len(stream), chunk=chunk), Player(
                        f"filesrc location={saved(stream)} blocksize={chunk} ! queue "
                        f"! arklt-parse ! arklt-inverse ! {SINK}") as player:
                    self.assertEqual(player.play().data(), frames[:count * 200 * 120])
                    self.assertEqual(len(player.warnings), stream != data)

    def test_each_buffer_is_one_packet_as_soon_as_its_last_byte_comes(self):
        packets, random = clip(range(8)), np.random.default_rng(3)
        with Player(f"appsrc name=source ! arklt-parse ! {SINK}").start() as player:
            for count, data in enumerate(packets, 1):
                cuts = [0, *sorted(random.integers(0, len(data), 3)), len(data)]
                for start, end in zip(cuts, cuts[1:]):
                    player["source"].emit("push-buffer", buffer_of(data[start:end]))
                self.wait_for(lambda: len(player.outputs) == count)
            self.assertEqual([output.data for output in player.outputs], packets)

    def test_the_times_of_a_timed_upstream_stand(self):
        packets = clip(range(3), origin=7000 * MS)
        for stamps, times in ([5, 6, 9], [5, 6, 9]), (None, [7000, 7040, 7080]):
            with Player(f"appsrc name=source format=time ! arklt-parse ! {SINK}").start() as player:
                for i, data in enumerate(packets):
                    player["source"].emit("push-buffer", buffer_of(data, stamps[i] * MS)
                                          if stamps else buffer_of(data))
                player["source"].emit("end-of-stream")
                self.assertEqual(player.wait().times(), [ms * MS for ms in times])

    def test_the_parser_leaves_a_shared_buffer_alone(self):
        self.assertEqual(run(f"{VIDEO} ! arklt-forward ! tee name=both ! arklt-parse "
                             "! queue ! fakesink both. ! queue").times(), run(VIDEO).times())

    def test_metas_pass_through_the_parser_and_the_quantiser(self):
        reference = Gst.Caps.from_string("timestamp/x-test")
        buffer = buffer_of(clip([1])[0])
        buffer.add_reference_timestamp_meta(reference, 77, 1)
        with Player(f"appsrc name=source format=time ! arklt-parse ! arklt-quantize "
                    f"! arklt-inverse ! {SINK}").start() as player:
            player["source"].emit("push-buffer", buffer)
            player["source"].emit("end-of-stream")
            picture = player.wait().sink.props.last_sample.get_buffer()
            self.assertEqual(picture.get_reference_timestamp_meta(reference).timestamp, 77)

    def test_a_tcp_client_that_joins_late_plays_from_the_next_packet_at_once(self):
        packets = clip(range(10), origin=60_000 * MS)
        server = ("appsrc name=source ! tee name=both ! queue ! tcpserversink name=server "
                  f"host=127.0.0.1 port=0 sync=false both. ! queue ! {SINK}")
        # The server sends whole packets; one that relays bytes may start in the middle of one.
        for early in 4 * len(packets[0]), 4 * len(packets[0]) - 99:
            with self.subTest(early=early), Player(server).start() as sender:
                data = b"".join(packets)
                sender["source"].emit("push-buffer", buffer_of(data[:early]))
                self.wait_for(lambda: sender["server"].props.bytes_to_serve == early)
                port = sender["server"].props.current_port
                with Player(f"tcpclientsrc host=127.0.0.1 port={port}"
                            f" ! arklt-parse ! arklt-inverse ! {SINK}").start() as client:
                    self.wait_for(lambda: sender["server"].props.num_handles == 1)
                    sender["source"].emit("push-buffer", buffer_of(data[early:]))
                    self.wait_for(lambda: len(client.outputs) == 6)
                    self.assertEqual(client.values(), [4, 5, 6, 7, 8, 9])
                    self.assertEqual(client.times(), [40 * MS * i for i in range(6)])

    def wait_for(self, condition):
        deadline = time.monotonic() + 60
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.002)


unittest.main()
