/* The words behind each error code, and the version. */
#include <arklt/status.h>

#include <stddef.h>

static const char *const causes[] = {
    [ARKLT_OK] = "no error",
    [ARKLT_ERROR_MEMORY] = "out of memory",
    [ARKLT_ERROR_ARGUMENT] = "a pointer is NULL, or an argument is outside its range",
    [ARKLT_ERROR_BUFFER_SIZE] = "the buffer is too small",
    [ARKLT_ERROR_ALIGNMENT] = "the coefficients are not aligned for their type",
    [ARKLT_ERROR_CPU] = "ARKLT_CPU is set, but not to c, avx2 or avx512",
    [ARKLT_ERROR_FORMAT] = "the raw format has a name that this library does not know",
    [ARKLT_ERROR_RHO] = "rho is not a number from -1 to 1",
    [ARKLT_ERROR_BLOCK_SIZE] = "a block must be 1 to 65536 wide and 1 to 64 high, with at most "
                               "1048576 samples",
    [ARKLT_ERROR_TOLERANCE] = "the tolerance is neither 0 nor from 1e-12 to 1e-3",
    [ARKLT_ERROR_FORM_NAME] = "the form is none of auto, dense, factored, givens, merged, scaled, "
                              "recursive and fast",
    [ARKLT_ERROR_FORM_PARITY] = "this form needs an even size; auto, dense, factored, givens, "
                                "merged, scaled and fast take odd sizes",
    [ARKLT_ERROR_FORM_SIZE] = "this form takes sizes up to 512; auto and fast take any size",
    [ARKLT_ERROR_PLANE] =
        "the plane's size, stride, step, length, sample type, depth or shift is invalid",
    [ARKLT_ERROR_ROWS] = "the range of block rows starts outside the plane",
    [ARKLT_ERROR_WORKSPACE] = "the workspace is missing or was made for another plan",
    [ARKLT_ERROR_OFFSET] = "the offset is not a finite number",
    [ARKLT_ERROR_LIFTING_SIZE] = "the lifting transform takes sizes from 1 to 32",
    [ARKLT_ERROR_BIT_DEPTH] = "the number of bits is outside its range",
    [ARKLT_ERROR_STEP] = "the quantiser step is negative or not finite",
    [ARKLT_ERROR_ROUNDING] = "the quantiser's rounding is not from 0 to 1",
    [ARKLT_ERROR_PALETTE] = "a palette must hold 1 to 16 values of rho",
    [ARKLT_ERROR_MAP] = "the map names an entry that the palette lacks",
    [ARKLT_ERROR_CURVE_POINTS] = "a curve has too few usable points",
    [ARKLT_ERROR_CURVE_ORDER] = "a curve's PSNR does not rise with its rate",
    [ARKLT_ERROR_CURVE_OVERLAP] = "the curves do not overlap in PSNR",
    [ARKLT_ERROR_FLAT] = "the input is flat",
    [ARKLT_ERROR_PACKET_TRUNCATED] = "the packet is truncated",
    [ARKLT_ERROR_PACKET_MAGIC] = "not an arklt packet",
    [ARKLT_ERROR_PACKET_VERSION] = "the packet has a format version that this library cannot read",
    [ARKLT_ERROR_PACKET_CRC] = "the packet header is damaged: its CRC does not match",
    [ARKLT_ERROR_PACKET_PAYLOAD_TYPE] = "the packet has an unknown payload type",
    [ARKLT_ERROR_PACKET_LIMIT] = "a size in the packet is past the format's limits",
    [ARKLT_ERROR_PACKET_FIELD] = "a field of the packet header is invalid",
    [ARKLT_ERROR_PACKET_SLICE] = "a slice of the coded packet is damaged",
};

const char *arklt_strerror(arklt_status status) {
  const size_t index = (size_t)status;
  return index < sizeof causes / sizeof *causes && causes[index] ? causes[index] : "unknown error";
}

const char *arklt_version(void) {
  return ARKLT_VERSION;
}
