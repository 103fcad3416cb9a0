/* Takes coded packets to and from other processes: the plain decoder, or another processor.
 *
 *   exchange sources COUNT  the planes of the first COUNT clips, end to end
 *   exchange write COUNT    their packets
 *   exchange check COUNT    reads those packets, and fails unless each is within a step of its clip
 *   exchange levels         the levels of each packet, as int64
 *   exchange samples        the planes of each packet, end to end
 *   exchange errors         a line for each packet: why it is refused, if it is
 *
 * Packets come from the standard input, and everything goes to the standard output. */
#include "clips.h"
#include "support/cpu.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void put(bytes output) {
  REQUIRE(fwrite(output.data, 1, output.size, stdout) == output.size);
  free(output.data);
}

static void write_sources(uint64_t count) {
  for (uint64_t seed = 0; seed < count; seed++) {
    clip source = clip_create(seed);
    void *data = source.frame.planes[0].data;
    put((bytes){data, arklt_frame_attach(&source.frame, data)});
  }
}

static void write_clips(uint64_t count) {
  for (uint64_t seed = 0; seed < count; seed++) {
    arklt_encoder *encoder = NULL;
    REQUIRE(arklt_encoder_create(&encoder) == ARKLT_OK);
    clip source = clip_create(seed);
    put(clip_encode(&source, encoder));
    clip_destroy(&source);
    arklt_encoder_destroy(encoder);
  }
}

/* The size is 0 at the end of the input. */
static bytes take_packet(void) {
  static uint8_t packet[1 << 20];
  const size_t start = ARKLT_PACKET_PREFIX_SIZE;
  const size_t found = fread(packet, 1, start, stdin);
  if (found == 0)
    return (bytes){packet, 0};
  arklt_packet_prefix prefix;
  REQUIRE(arklt_decoder_peek(packet, found, &prefix, NULL, NULL) == ARKLT_OK);
  REQUIRE(prefix.size <= sizeof packet);
  REQUIRE(fread(packet + start, 1, prefix.size - start, stdin) == prefix.size - start);
  return (bytes){packet, prefix.size};
}

static bool read_next(arklt_decoder *decoder, arklt_frame *frame) {
  const bytes packet = take_packet();
  REQUIRE(!packet.size || !arklt_decoder_read(decoder, packet.data, packet.size, frame, NULL));
  return packet.size > 0;
}

static void print_errors(arklt_decoder *decoder) {
  for (bytes packet; (packet = take_packet()).size > 0;) {
    arklt_packet_error error = {""};
    puts(arklt_decoder_read(decoder, packet.data, packet.size, NULL, &error) ? error.text : "");
  }
}

static void check_clips(arklt_decoder *decoder, uint64_t count) {
  for (uint64_t seed = 0; seed < count; seed++) {
    arklt_frame frame;
    REQUIRE(read_next(decoder, &frame));
    frame_allocate(&frame);
    REQUIRE(arklt_decoder_decode(decoder, &frame, NULL) == ARKLT_OK);
    clip source = clip_create(seed);
    REQUIRE(error_in_steps(&source.frame, &frame, arklt_decoder_report(decoder)) <= 1);
    clip_destroy(&source);
    free(frame.planes[0].data);
  }
}

static void dump(arklt_decoder *decoder, bool levels) {
  for (arklt_frame frame; read_next(decoder, &frame);) {
    arklt_status status = ARKLT_OK;
    if (levels) {
      put(levels_of(decoder, &status));
    } else {
      const size_t size = frame_allocate(&frame);
      status = arklt_decoder_decode(decoder, &frame, NULL);
      put((bytes){frame.planes[0].data, size});
    }
    REQUIRE(status == ARKLT_OK || status == ARKLT_ERROR_PACKET_SLICE);
  }
}

int main(int argc, char **argv) {
  REQUIRE(argc > 1);
  if (missing_instruction_set()) {
    puts(missing_instruction_set());
    return EXIT_SKIPPED;
  }
  const uint64_t count = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
  arklt_decoder *decoder = NULL;
  REQUIRE(arklt_decoder_create(&decoder) == ARKLT_OK);
  if (strcmp(argv[1], "sources") == 0) {
    write_sources(count);
  } else if (strcmp(argv[1], "write") == 0) {
    write_clips(count);
  } else if (strcmp(argv[1], "check") == 0) {
    check_clips(decoder, count);
  } else if (strcmp(argv[1], "errors") == 0) {
    print_errors(decoder);
  } else {
    REQUIRE(strcmp(argv[1], "levels") == 0 || strcmp(argv[1], "samples") == 0);
    dump(decoder, strcmp(argv[1], "levels") == 0);
  }
  arklt_decoder_destroy(decoder);
  return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
