/* Usage: levels EFFORT STEP RHO WIDTH HEIGHT < I420 > LEVELS
 * Encodes one picture for fit.py. Writes the packet's size, its slice count and its levels, each as
 * 64 bits. A rho that is no number leaves the choice to the encoder. */
#include <arklt/arklt.h>

#include <stdio.h>
#include <stdlib.h>

#define ROOM (1U << 26)

static void check(arklt_status status) {
  if (status != ARKLT_OK) {
    (void)fprintf(stderr, "levels: %s\n", arklt_strerror(status));
    exit(EXIT_FAILURE);
  }
}

int main(int argc, char **argv) {
  static uint8_t picture[ROOM / 16];
  static _Alignas(64) uint8_t packet[ROOM];
  static int64_t levels[ROOM / 16];
  check(argc == 6 ? ARKLT_OK : ARKLT_ERROR_ARGUMENT);
  arklt_encoder_config config;
  arklt_encoder_coded_defaults(&config, sizeof config);
  config.effort = (arklt_effort)strtol(argv[1], NULL, 10);
  config.step = strtod(argv[2], NULL);
  char *end = NULL;
  config.rho_horizontal = config.rho_vertical = strtod(argv[3], &end);
  config.rho_mode = *end ? ARKLT_RHO_AUTO : ARKLT_RHO_FIXED;

  arklt_format *format = NULL;
  arklt_encoder *encoder = NULL;
  arklt_decoder *decoder = NULL;
  arklt_frame frame;
  size_t size = 0;
  check(arklt_format_create_video("I420", (uint32_t)strtoul(argv[4], NULL, 10),
                                  (uint32_t)strtoul(argv[5], NULL, 10), 1, 1, &format));
  const size_t count = fread(picture, 1, sizeof picture, stdin);
  check(arklt_format_wrap(format, picture, count, 0, &frame));
  check(arklt_encoder_create(&encoder));
  check(arklt_decoder_create(&decoder));
  check(arklt_encoder_configure(encoder, &config, NULL));
  check(arklt_encoder_encode(encoder, &frame, packet, sizeof packet, &size, NULL));
  check(arklt_decoder_read(decoder, packet, size, NULL, NULL));
  check(arklt_decoder_levels(decoder, levels + 2, count, NULL));
  levels[0] = (int64_t)size;
  levels[1] = arklt_decoder_report(decoder)->slice_count;
  arklt_format_destroy(format);
  arklt_encoder_destroy(encoder);
  arklt_decoder_destroy(decoder);
  return fwrite(levels, sizeof *levels, count + 2, stdout) == count + 2 ? EXIT_SUCCESS
                                                                        : EXIT_FAILURE;
}
