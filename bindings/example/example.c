/* Compresses a file, checks the result against it, and reads one pixel back.
 * Usage: example IMAGE OUT.mdlz */
#include <mdlz.h>
#include <stdio.h>

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  mdlz_file original = {.path = argv[1]}, packed = {.path = argv[2]};
  mdlz_options options = {.effort = MDLZ_FAST, .flags = MDLZ_OVERWRITE};
  mdlz_part pixel = {.x = 10, .y = 20, .width = 1, .height = 1};
  mdlz_array samples;
  mdlz_error error;
  if (mdlz_compress(&original, &packed, NULL, &options, &error) ||
      mdlz_verify(&packed, &original, NULL, &error) ||
      mdlz_decode(&packed, &pixel, &samples, NULL, &error)) {
    fprintf(stderr, "%s\n", error.message);
    return 1;
  }
  if (samples.type == MDLZ_UINT8) printf("first sample at 10,20: %d\n", *(uint8_t *)samples.data);
  mdlz_free(samples.data);
  return 0;
}
