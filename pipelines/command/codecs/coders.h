/* The coders that are compared: ours, and libavcodec's. Each really encodes and decodes a picture,
 * on one thread. */
#pragma once

#include "picture.h"

#include <arklt/decoder.h>

#define CODER_COUNT 9
#define PEER_MAX_POINTS 5

typedef struct {
  const char *name;
  const char *setting; /* what each point sets */
  const char *options; /* properties of arklt-encode, or options as the ffmpeg program takes them */
  arklt_effort effort;
  gboolean is_dct;
  gboolean is_peer;
  guint n_points; /* of a peer; ours take the steps */
  double points[PEER_MAX_POINTS];
  double for_each_bit; /* a peer's setting grows by this with each bit above 8 */
} coder_type;

/* The first is the default reference. */
extern const coder_type coder_types[CODER_COUNT];

typedef struct {
  double bytes;
  double encode_ms;
  double decode_ms;
} coding_cost;

/* Returns the milliseconds of processor time that the process has used. */
double coder_clock(void);

/* The state of one of our coders at one step, which lasts through a stream as the element's does.
 */
typedef struct {
  arklt_encoder *encoder;
  arklt_decoder *decoder;
} our_coder;

/* Start `self` from zeros. For the `first` picture of a stream, it forgets any earlier one. */
gboolean ours_code(our_coder *self, const coder_type *type, double step, gboolean first,
                   const picture *in, const picture *out, coding_cost *cost, GError **error);
void ours_clear(our_coder *self);

/* Codes the picture as a stream of its own. The cost leaves out opening and closing the codecs. */
gboolean peer_code(const coder_type *type, double setting, const picture *in, const picture *out,
                   coding_cost *cost, GError **error);
