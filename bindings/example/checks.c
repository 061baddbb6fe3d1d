/* What the Python tests cannot reach: NULL pointers, packed arrays, and fork(). */
#include <assert.h>
#include <mdlz.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

int main(void) {
  int16_t samples[2][3] = {{-1, 2, -3}, {4, -5, 6}};
  mdlz_array array = {.data = samples, .type = MDLZ_INT16, .axes = 2, .shape = {2, 3}}, back;
  mdlz_file file = {0};
  mdlz_error error;
  assert(mdlz_encode(&array, &file, NULL, NULL) == MDLZ_OK);
  assert(mdlz_decode(&file, NULL, &back, NULL, &error) == MDLZ_OK && !error.message[0]);
  assert(back.type == MDLZ_INT16 && back.axes == 2 && back.strides[0] == 6 && !memcmp(back.data, samples, sizeof samples));
  mdlz_free(back.data);

  assert(mdlz_encode(NULL, NULL, NULL, NULL) == MDLZ_ARGUMENT);
  assert(mdlz_decode(&file, NULL, NULL, NULL, NULL) == MDLZ_ARGUMENT);
  assert(mdlz_info(NULL, NULL, NULL, NULL) == MDLZ_ARGUMENT);
  assert(mdlz_verify(&file, NULL, &(mdlz_options){.reserved = {1}}, NULL) == MDLZ_ARGUMENT);
  file.size--;
  assert(mdlz_decode(&file, NULL, &back, NULL, &error) == MDLZ_FORMAT && !back.data && strstr(error.message, "truncated"));

  int status;
  if (fork() == 0) _exit(mdlz_verify(&file, NULL, NULL, NULL));
  assert(wait(&status) > 0 && WEXITSTATUS(status) == MDLZ_FORKED);
  mdlz_free(file.data);
  return 0;
}
