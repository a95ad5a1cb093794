// A stand-in for TorchSharp's bindings. It computes on the CPU, remembers which tensors pretend to be on a GPU, and
// refuses what CUDA would: tensors of two devices in one operation, and reading a GPU's memory from the host.
//
// PRETEND_GPU_FORGET=N  the Nth move to the GPU is left out, as if the code had forgotten it
// PRETEND_GPU_ERROR     the operation PRETEND_GPU_ERROR_IN, such as conv2d, fails on the GPU with this message
// PRETEND_GPU_LOG       a file that gets a line when the first convolution or attention runs on the GPU
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef intptr_t word;
enum place { NO_TENSOR, CPU, GPU };

struct call {
  const char *name;
  int uses_gpu, uses_cpu, arguments;
  int placed, on_gpu;  // Whether it names the device of its result, and which.
};

static __thread char *last_error;

static void *find(const char *name) {
  static void *bindings;
  if (!bindings) bindings = dlopen(REAL_BINDINGS, RTLD_NOW | RTLD_LOCAL);
  void *function = bindings ? dlsym(bindings, name) : NULL;
  if (!function) {
    fprintf(stderr, "pretend GPU: %s\n", dlerror());
    abort();
  }
  return function;
}

static int refuse(const char *name, const char *fault) {
  fprintf(stderr, "pretend GPU: %s in %s\n", fault, name);
  last_error = strdup(fault);
  return 0;
}

// Where each handle is. A freed handle keeps its entry, since the allocator soon gives out the same address again.
#define BUCKETS 65521
static struct entry { word handle; enum place place; struct entry *next; } *entries[BUCKETS];
static pthread_mutex_t entries_lock = PTHREAD_MUTEX_INITIALIZER;

static struct entry *entry_of(word handle) {
  struct entry *entry = entries[(uintptr_t)handle % BUCKETS];
  while (entry && entry->handle != handle) entry = entry->next;
  return entry;
}

static enum place place_of(word handle) {
  pthread_mutex_lock(&entries_lock);
  struct entry *entry = entry_of(handle);
  enum place place = entry ? entry->place : NO_TENSOR;
  pthread_mutex_unlock(&entries_lock);
  return place;
}

static word put(word handle, enum place place) {
  if (!handle) return 0;
  pthread_mutex_lock(&entries_lock);
  struct entry *entry = entry_of(handle), **first = &entries[(uintptr_t)handle % BUCKETS];
  if (!entry) {
    entry = malloc(sizeof *entry);
    *entry = (struct entry){ handle, place, *first };
    *first = entry;
  }
  entry->place = place;
  pthread_mutex_unlock(&entries_lock);
  return handle;
}

static int is(const struct call *call, const char *part) { return strstr(call->name, part) != NULL; }

// CUDA lets a single number on the CPU take part, unless it is the one being changed.
static void use(struct call *call, word handle) {
  static word (*dimensions)(word);
  if (!dimensions) dimensions = find("THSTensor_ndimension");
  int is_changed = call->arguments++ == 0 && call->name[strlen(call->name) - 1] == '_';
  enum place place = place_of(handle);
  call->uses_gpu |= place == GPU;
  call->uses_cpu |= place == CPU && (is_changed || dimensions(handle) > 0);
}

// It also lets indices on the CPU pick from a tensor on the GPU.
static void use_list(struct call *call, word list, word length) {
  int are_indices = is(call, "THSTensor_index");
  for (int index = 0; list && index < (int)length; index++) {
    enum place place = place_of(((word *)list)[index]);
    call->uses_gpu |= place == GPU;
    call->uses_cpu |= place == CPU && !are_indices;
  }
}

static void place(struct call *call, word *type, word *index) {
  static int moves;
  const char *forget = getenv("PRETEND_GPU_FORGET");
  call->placed = 1;
  call->on_gpu = (int)*type == 1;
  int is_move = call->on_gpu && !call->uses_gpu && is(call, "_device");
  if (is_move && forget && __sync_add_and_fetch(&moves, 1) == atoi(forget)) call->on_gpu = 0;
  *type = 0;
  *index = -1;
}

static void note_layer(void) {
  static int noted;
  const char *path = getenv("PRETEND_GPU_LOG");
  FILE *log = path && !__sync_lock_test_and_set(&noted, 1) ? fopen(path, "a") : NULL;
  if (!log) return;
  fputs("a layer ran on the GPU\n", log);
  fclose(log);
}

static int allowed(const struct call *call) {
  if (!call->uses_gpu) return 1;
  const char *error = getenv("PRETEND_GPU_ERROR"), *failing = getenv("PRETEND_GPU_ERROR_IN");
  if (error && failing && is(call, failing)) {
    last_error = strdup(error);
    return 0;
  }
  if (is(call, "THSTensor_data_idx")) return refuse(call->name, "the host reads the GPU's memory");
  if (call->uses_cpu && !is(call, "THSTensor_copy_") && !is(call, "THSAutograd_"))
    return refuse(call->name, "tensors on the CPU and on the GPU are mixed");
  if (is(call, "conv2d") || is(call, "softmax")) note_layer();
  return 1;
}

static void made(const struct call *call, word handle) {
  put(handle, (call->placed ? call->on_gpu : call->uses_gpu) ? GPU : CPU);
}

// A function with several results asks TorchSharp for a list to put them in.
static __thread word *(*allocate)(size_t), *results;
static __thread size_t result_count;

static word *allocate_and_remember(size_t count) {
  result_count = count;
  return results = allocate(count);
}

static word watch(word allocator) {
  allocate = (word *(*)(size_t))allocator;
  return (word)allocate_and_remember;
}

static void made_list(const struct call *call) {
  while (result_count > 0) made(call, results[--result_count]);
}

#define REAL(name) ({ static word (*real)(); if (!real) real = find(#name); real; })

int THSTorchCuda_is_available(void) { return 1; }
int THSTorchCuda_cudnn_is_available(void) { return 1; }
int THSTorchCuda_device_count(void) { return 1; }
void THSTorchCuda_synchronize(void) {}
int THSTensor_device_type(word handle) { return place_of(handle) == GPU; }
int THSTensor_device_index(word handle) { return place_of(handle) == GPU ? 0 : -1; }
char *THSTensor_device_str(word handle) { return strdup(place_of(handle) == GPU ? "cuda:0" : "cpu"); }
word THSTensor_cpu(word handle) { return put(REAL(THSTensor_cpu)(handle), CPU); }
word THSTensor_cuda(word handle) { return put(REAL(THSTensor_clone)(handle), GPU); }

void THSTensor_dispose(word handle) {
  put(handle, NO_TENSOR);
  REAL(THSTensor_dispose)(handle);
}

word THSTensor_data(word handle) {
  if (place_of(handle) == GPU) return refuse(__func__, "the host reads the GPU's memory");
  return REAL(THSTensor_data)(handle);
}

word THSTorch_get_and_reset_last_err(void) {
  char *error = last_error;
  last_error = NULL;
  return error ? (word)error : REAL(THSTorch_get_and_reset_last_err)();
}

#include "wrappers.h"
