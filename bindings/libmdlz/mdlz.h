/* libmdlz: lossless compression of image files and arrays.
 *
 * Errors.  A call returns MDLZ_OK or the kind of failure. If `error` is not NULL
 * it then holds one line that gives the cause. A failed call leaves its results
 * empty, and a file that it was to write as it was.
 *
 * Ownership.  The library keeps no pointer after a call returns, and changes no
 * input. Release the memory of every result with mdlz_free.
 *
 * Threads.  Any number of calls may run at once. Each uses options->threads cores.
 * The library cannot be unloaded, and does not survive fork() without exec():
 * in the child every call returns MDLZ_FORKED.
 *
 * Zero is the default for every field, and NULL for `options` and `part`.
 */
#ifndef MDLZ_H
#define MDLZ_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
  MDLZ_OK,
  MDLZ_FORMAT,             /* damaged or malformed input */
  MDLZ_UNSUPPORTED,        /* may be valid, but is not read by this release */
  MDLZ_LIMIT,              /* past one of the limits in mdlz_options */
  MDLZ_ARGUMENT,           /* options, a part or an array that make no sense */
  MDLZ_MISSING_DICTIONARY, /* needs an external dictionary that was not given */
  MDLZ_NO_PIXELS,          /* the file or page is only stored */
  MDLZ_MISMATCH,           /* sound, but not made from the given original */
  MDLZ_IO,                 /* see mdlz_error.system */
  MDLZ_INTERNAL,           /* a fault in the library */
  MDLZ_FORKED
} mdlz_status;

typedef struct {
  int system; /* the errno behind MDLZ_IO, or 0 */
  char message[508];
} mdlz_error;

/* The file at `path`, or if that is NULL the `size` bytes at `data`. For an output
 * in memory the call sets both. An output file appears whole or not at all. */
typedef struct {
  const char *path;
  void *data;
  size_t size;
} mdlz_file;

enum { MDLZ_DEFAULT, MDLZ_FAST, MDLZ_BEST, MDLZ_ULTRA }; /* efforts */
enum {
  MDLZ_OVERWRITE = 1, /* replace an output file that exists */
  MDLZ_PIXELS = 2,    /* keep samples and metadata, not the original's bytes */
  MDLZ_STRICT = 4,    /* refuse what would only be stored */
  MDLZ_NO_VERIFY = 8, /* do not decode the output to check it */
  MDLZ_EXTERNAL = 16  /* keep only the dictionary's hash */
};

typedef struct {
  int effort, flags;
  int threads;       /* default: all cores. It never changes the output */
  int recovery;      /* percent of parity, up to 100 */
  const char *model; /* default: "auto" */
  const mdlz_file *dictionary;
  /* The defaults suit an archive. Lower them for files from strangers. */
  int64_t max_dimension;  /* 2^20: the width or height of a page */
  int64_t max_samples;    /* 2^36, over all pages */
  int64_t max_pages;      /* 2^17 */
  int64_t max_chunk_size; /* 2^28 bytes */
  int64_t max_file_size;  /* 2^40 bytes of an original */
  int64_t max_inflated;   /* 2^30 bytes beyond an original's samples */
  int64_t max_pixels;     /* 2^28 in a decoded array */
  int64_t reserved[8];    /* for later releases; must be zero */
} mdlz_options;

/* A page, counted from 1, and a region of it. A page of 0 is the main one, or with
 * no region all of them. A width and height of 0 are the whole page. */
typedef struct {
  int64_t page, x, y, width, height;
} mdlz_part;

typedef enum {
  MDLZ_UINT8, MDLZ_INT8, MDLZ_UINT16, MDLZ_INT16, MDLZ_UINT32, MDLZ_INT32,
  MDLZ_UINT64, MDLZ_INT64, MDLZ_FLOAT16, MDLZ_FLOAT32, MDLZ_FLOAT64, MDLZ_BOOL
} mdlz_type;

#define MDLZ_MAX_AXES 32

/* The sample at (i, j, ...) is at data + i*strides[0] + j*strides[1] + ..., in bytes.
 * The usual shapes are height, width, then channels, with any pages first. */
typedef struct {
  void *data;
  mdlz_type type;
  int swapped; /* the byte order is not this processor's */
  int strided; /* if 0, there are no gaps and the last axis varies fastest */
  int axes;
  int64_t shape[MDLZ_MAX_AXES], strides[MDLZ_MAX_AXES];
} mdlz_array;

const char *mdlz_version(void);
void mdlz_free(void *memory);

/* Compresses any file. `notices`, if not NULL, gets a line of text for each thing
 * that is kept but not modelled. */
mdlz_status mdlz_compress(const mdlz_file *original, mdlz_file *out, char **notices,
                          const mdlz_options *options, mdlz_error *error);
/* Gives the original back, checked against its SHA-256. */
mdlz_status mdlz_decompress(const mdlz_file *in, mdlz_file *out, const mdlz_options *options, mdlz_error *error);
/* Checks all of a file, and that it holds `original` unless that is NULL. */
mdlz_status mdlz_verify(const mdlz_file *in, const mdlz_file *original, const mdlz_options *options, mdlz_error *error);
/* Give the JSON of `mdlz info --json` and `mdlz cost --json`. */
mdlz_status mdlz_info(const mdlz_file *in, char **json, const mdlz_options *options, mdlz_error *error);
mdlz_status mdlz_cost(const mdlz_file *in, char **json, const mdlz_options *options, mdlz_error *error);

/* The file keeps the array's type and shape. */
mdlz_status mdlz_encode(const mdlz_array *array, mdlz_file *out, const mdlz_options *options, mdlz_error *error);
/* Gives samples as they are stored, from only the tiles needed, with strides set. */
mdlz_status mdlz_decode(const mdlz_file *in, const mdlz_part *part, mdlz_array *array,
                        const mdlz_options *options, mdlz_error *error);
/* Gives one page for display, scaled to 8 or 16 bits. The JSON has its "mode" (grey,
 * palette, cmyk, rgba, or premultiplied), "dpi", "text", and in base64 any "palette" (as
 * RGBA), "icc_profile", "exif" and "xmp". */
mdlz_status mdlz_picture(const mdlz_file *in, const mdlz_part *part, mdlz_array *array, char **json,
                         const mdlz_options *options, mdlz_error *error);

#ifdef __cplusplus
}
#endif
#endif
