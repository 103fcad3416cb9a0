/* Usage: encode FILE
 * Writes a second of moving gradient to a .arklt file, then reads the file back and prints each
 * frame's first sample. It links with libarklt alone: cc encode.c $(pkg-config --cflags --libs
 * arklt)
 */
#include <arklt/arklt.h>

#include <stdio.h>
#include <stdlib.h>

enum {
  WIDTH = 320,
  HEIGHT = 240,
  FRAMES = 25
};

static void check(arklt_status status) {
  if (status != ARKLT_OK) {
    (void)fprintf(stderr, "encode: %s\n", arklt_strerror(status));
    exit(EXIT_FAILURE);
  }
}

static void write_clip(FILE *file) {
  static uint8_t picture[WIDTH * HEIGHT * 3 / 2];
  arklt_format *format = NULL;
  arklt_encoder *encoder = NULL;
  check(arklt_format_create_video("I420", WIDTH, HEIGHT, FRAMES, 1, &format));
  check(arklt_encoder_create(&encoder));
  for (size_t n = 0; n < FRAMES; n++) {
    for (size_t i = 0; i < sizeof picture; i++)
      picture[i] = (uint8_t)(i % WIDTH + i / WIDTH + 4 * n);
    arklt_frame frame;
    size_t size = 0;
    check(arklt_format_wrap(format, picture, sizeof picture, n, &frame));
    check(arklt_encoder_bound(encoder, &frame, &size, NULL));
    void *packet = malloc(size);
    check(arklt_encoder_encode(encoder, &frame, packet, size, &size, NULL));
    (void)fwrite(packet, 1, size, file);
    free(packet);
  }
  arklt_encoder_destroy(encoder);
  arklt_format_destroy(format);
}

static void read_clip(const uint8_t *bytes, size_t size) {
  arklt_decoder *decoder = NULL;
  check(arklt_decoder_create(&decoder));
  for (size_t at = 0; at < size; at += arklt_decoder_report(decoder)->header.size) {
    arklt_frame frame;
    check(arklt_decoder_read(decoder, bytes + at, size - at, &frame, NULL));
    uint8_t *picture = malloc(arklt_frame_attach(&frame, NULL));
    arklt_frame_attach(&frame, picture);
    check(arklt_decoder_decode(decoder, &frame, NULL));
    printf("%.3f s: %d\n", (double)frame.pts / 1e9, picture ? picture[0] : 0);
    free(picture);
  }
  arklt_decoder_destroy(decoder);
}

int main(int argc, char **argv) {
  FILE *file = argc == 2 ? fopen(argv[1], "w+b") : NULL;
  if (!file) {
    (void)fputs("usage: encode FILE, where FILE can be written\n", stderr);
    return EXIT_FAILURE;
  }
  write_clip(file);
  const size_t size = (size_t)ftell(file);
  uint8_t *bytes = malloc(size);
  const bool whole = bytes && !ferror(file) && fseek(file, 0, SEEK_SET) == 0 &&
                     fread(bytes, 1, size, file) == size;
  if (whole)
    read_clip(bytes, size);
  else
    perror(argv[1]);
  free(bytes);
  return fclose(file) == 0 && whole ? EXIT_SUCCESS : EXIT_FAILURE;
}
