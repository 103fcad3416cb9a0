/* Packs the caps of a coded packet, which would otherwise be most of its header. */
#include "packet/coded.h"

#define FIRST_PHRASE 0x80
#define LITERAL 0xff

/* The format fixes this list and its order. */
static const char *const phrases[] = {
    "video/x-raw, format=(string)",
    "audio/x-raw, format=(string)",
    "video/x-raw",
    "audio/x-raw",
    ", format=(string)",
    ", width=(int)",
    ", height=(int)",
    ", framerate=(fraction)",
    ", interlace-mode=(string)progressive",
    ", interlace-mode=(string)",
    ", pixel-aspect-ratio=(fraction)1/1",
    ", pixel-aspect-ratio=(fraction)",
    ", colorimetry=(string)",
    ", chroma-site=(string)",
    ", multiview-mode=(string)mono",
    (", multiview-flags=(GstVideoMultiviewFlagsSet)0:ffffffff:/right-view-first/left-flipped"
     "/left-flopped/right-flipped/right-flopped/half-aspect/mixed-mono"),
    ", layout=(string)interleaved",
    ", layout=(string)non-interleaved",
    ", rate=(int)",
    ", channels=(int)",
    ", channel-mask=(bitmask)0x00000000000000",
    "=(string)",
    "=(int)",
    "I420",
    "S16LE",
    "F32LE",
    "bt601",
    "bt709",
    "mpeg2",
    "jpeg",
    "44100",
    "48000",
};
#define PHRASES (sizeof phrases / sizeof *phrases)

uint8_t *arklt_caps_pack(const char *caps, uint8_t *to) {
  while (*caps) {
    /* Of two phrases that start alike, the longer stands first. */
    size_t i = 0;
    while (i < PHRASES &&
           (*caps != *phrases[i] || strncmp(caps, phrases[i], strlen(phrases[i])) != 0))
      i++;
    if (i < PHRASES) {
      *to++ = (uint8_t)(FIRST_PHRASE + i);
      caps += strlen(phrases[i]);
      continue;
    }
    if ((uint8_t)*caps >= FIRST_PHRASE)
      *to++ = LITERAL;
    *to++ = (uint8_t)*caps++;
  }
  *to++ = 0;
  return to;
}

const uint8_t *arklt_caps_unpack(const uint8_t *from, const uint8_t *end, char *caps) {
  size_t length = 0;
  for (; from < end && *from; from++) {
    const bool phrase = *from >= FIRST_PHRASE && *from != LITERAL;
    if (phrase ? *from >= FIRST_PHRASE + PHRASES : *from == LITERAL && (++from == end || !*from))
      return NULL;
    const char *text = phrase ? phrases[*from - FIRST_PHRASE] : (const char *)from;
    const size_t size = phrase ? strlen(text) : 1;
    if (length + size > ARKLT_PACKET_MAX_CAPS)
      return NULL;
    memcpy(caps + length, text, size);
    length += size;
  }
  caps[length] = 0;
  return from < end ? from + 1 : NULL;
}
