/* The entry points. They keep a forked child out of Go, whose threads it lacks. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "_cgo_export.h"

/* The build script passes the release number. */
#ifndef MDLZ_VERSION
#define MDLZ_VERSION "unknown"
#endif

static pid_t loaded_in;

__attribute__((constructor)) static void note_process(void) { loaded_in = getpid(); }

static mdlz_status refuse(mdlz_error *error) {
  if (error) {
    error->system = 0;
    snprintf(error->message, sizeof error->message, "libmdlz cannot be used after fork() without exec()");
  }
  return MDLZ_FORKED;
}

/* cgo cannot say const, so the casts below drop it. */
#define CALL(function, ...) (getpid() == loaded_in ? function(__VA_ARGS__, (mdlz_options *)options, error) : refuse(error))

const char *mdlz_version(void) { return MDLZ_VERSION; }

void mdlz_free(void *memory) { free(memory); }

mdlz_status mdlz_compress(const mdlz_file *original, mdlz_file *out, char **notices, const mdlz_options *options,
                          mdlz_error *error) {
  return CALL(goCompress, (mdlz_file *)original, out, notices);
}

mdlz_status mdlz_decompress(const mdlz_file *in, mdlz_file *out, const mdlz_options *options, mdlz_error *error) {
  return CALL(goDecompress, (mdlz_file *)in, out);
}

mdlz_status mdlz_verify(const mdlz_file *in, const mdlz_file *original, const mdlz_options *options, mdlz_error *error) {
  return CALL(goVerify, (mdlz_file *)in, (mdlz_file *)original);
}

mdlz_status mdlz_info(const mdlz_file *in, char **json, const mdlz_options *options, mdlz_error *error) {
  return CALL(goInfo, (mdlz_file *)in, json);
}

mdlz_status mdlz_cost(const mdlz_file *in, char **json, const mdlz_options *options, mdlz_error *error) {
  return CALL(goCost, (mdlz_file *)in, json);
}

mdlz_status mdlz_encode(const mdlz_array *array, mdlz_file *out, const mdlz_options *options, mdlz_error *error) {
  return CALL(goEncode, (mdlz_array *)array, out);
}

mdlz_status mdlz_decode(const mdlz_file *in, const mdlz_part *part, mdlz_array *array, const mdlz_options *options,
                        mdlz_error *error) {
  return CALL(goDecode, (mdlz_file *)in, (mdlz_part *)part, array);
}

mdlz_status mdlz_picture(const mdlz_file *in, const mdlz_part *part, mdlz_array *array, char **json,
                         const mdlz_options *options, mdlz_error *error) {
  return CALL(goPicture, (mdlz_file *)in, (mdlz_part *)part, array, json);
}
