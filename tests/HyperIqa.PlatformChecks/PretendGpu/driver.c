// A stand-in for NVIDIA's driver, libcuda.so.1, with a GPU of compute capability 7.5.
// PRETEND_GPU_CUDA is the newest CUDA that it runs, such as 11040 for 11.4.
#include <stdlib.h>

int cuDriverGetVersion(int *version) {
  const char *stated = getenv("PRETEND_GPU_CUDA");
  *version = stated ? atoi(stated) : 12080;
  return 0;
}

int cuDeviceGetAttribute(int *value, int attribute, int device) {
  enum { MAJOR = 75 };
  *value = attribute == MAJOR ? 7 : 5;
  return device;
}
