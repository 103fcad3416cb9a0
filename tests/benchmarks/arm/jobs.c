/* The jobs that cycles.py traces under qemu, on an I420 picture from standard input. Each job
 * prints its name and its number of 8x8 blocks, and then calls start_job(), which the trace shows.
 */
#include <arklt/arklt.h>

#include <stdio.h>
#include <stdlib.h>

#define WIDTH 256
#define HEIGHT 32
#define LUMA ((size_t)WIDTH * HEIGHT)
#define FRAME (LUMA * 3 / 2)

static uint8_t picture[FRAME];

static __attribute__((noinline, section(".kernels"))) void start_job(void) {
  __asm__ volatile("");
}

static void announce(const char *work, const char *kind, size_t samples) {
  printf("%s, %s\t%zu\n", work, kind, samples / 64);
  start_job();
}

static void check(arklt_status status) {
  if (status == ARKLT_OK)
    return;
  fprintf(stderr, "jobs: %s\n", arklt_strerror(status));
  exit(EXIT_FAILURE);
}

/* Takes the upper half of the luma as a plane of that layout. */
static void transform(const char *kind, arklt_sample_type type, uint8_t depth, size_t step) {
  static uint16_t samples[LUMA / 2];
  static float coefficients[LUMA / 2];
  const arklt_plane plane = {
      samples, (ptrdiff_t)(WIDTH * step), step, WIDTH, HEIGHT / 2, .type = type, .depth = depth};
  for (size_t i = 0; i < LUMA / 2; i++)
    if (type == ARKLT_SAMPLE_U16)
      samples[i] = (uint16_t)(picture[i] << (depth - 8));
    else
      ((uint8_t *)samples)[i * step] = picture[i];
  arklt_plan *plan;
  check(arklt_plan_create(&(arklt_plan_config){8, 8, .rho_horizontal = 0.95, .rho_vertical = 0.9},
                          &plan));
  announce("8x8 forward", kind, LUMA / 2);
  check(arklt_forward(plan, NULL, &plane, 0, coefficients, sizeof coefficients, ARKLT_ALL_ROWS));
  announce("8x8 inverse", kind, LUMA / 2);
  check(arklt_inverse(plan, NULL, coefficients, sizeof coefficients, 0, &plane, ARKLT_ALL_ROWS));
  arklt_plan_destroy(plan);
}

static void code(const char *kind, arklt_effort effort, const arklt_frame *frame) {
  static uint8_t decoded[FRAME];
  arklt_encoder_config config;
  arklt_encoder *encoder;
  arklt_decoder *decoder;
  arklt_frame returned;
  size_t size;
  arklt_encoder_coded_defaults(&config, sizeof config);
  config.effort = effort;
  if (effort == ARKLT_EFFORT_FAST) { /* the estimator would outweigh so small a frame */
    config.rho_mode = ARKLT_RHO_FIXED;
    config.rho_horizontal = config.rho_vertical = 0.95;
  }
  check(arklt_encoder_create(&encoder));
  check(arklt_decoder_create(&decoder));
  check(arklt_encoder_configure(encoder, &config, NULL));
  check(arklt_encoder_bound(encoder, frame, &size, NULL));
  uint8_t *packet = malloc(size);
  announce("Encoder", kind, FRAME);
  check(arklt_encoder_encode(encoder, frame, packet, size, &size, NULL));
  announce("Decoder", kind, FRAME);
  check(arklt_decoder_read(decoder, packet, size, &returned, NULL));
  arklt_frame_attach(&returned, decoded);
  check(arklt_decoder_decode(decoder, &returned, NULL));
  arklt_encoder_destroy(encoder);
  arklt_decoder_destroy(decoder);
  free(packet);
}

int main(void) {
  arklt_format *format;
  arklt_frame frame;
  check(arklt_format_create_video("I420", WIDTH, HEIGHT, 25, 1, &format));
  check(arklt_format_wrap(format, picture, fread(picture, 1, FRAME, stdin), 0, &frame));
  transform("planar 8-bit", ARKLT_SAMPLE_U8, 8, 1);
  transform("NV12 chroma", ARKLT_SAMPLE_U8, 8, 2);
  transform("planar 10-bit", ARKLT_SAMPLE_U16, 10, 2);
  code("`effort=fast`", ARKLT_EFFORT_FAST, &frame);
  code("`effort=normal`", ARKLT_EFFORT_NORMAL, &frame);
  arklt_format_destroy(format);
  return 0;
}
