// What the Vulkan loader calls: it gets RADV's functions, except where one of ours stands in.
#include "dry-gpu.h"
#include <dlfcn.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define EXPORT __attribute__((visibility("default")))
// Later versions have the loader ask for functions that this wrapper does not pass on.
#define LOADER_INTERFACE_VERSION 5

static void *radv;
static VkInstance instance;
static PFN_vkGetInstanceProcAddr get_instance_function;
static PFN_vkGetDeviceProcAddr get_device_function;

static uint64_t private_counters[COUNTER_COUNT];
uint64_t *counters = private_counters;

// The counters are mapped from a file, so that another process reads them at any time and at no cost to this one.
static void share_counters(const char *path) {
  int file = open(path, O_RDWR | O_CREAT, 0600);
  void *mapped = MAP_FAILED;
  if (file >= 0 && ftruncate(file, sizeof private_counters) == 0)
    mapped = mmap(NULL, sizeof private_counters, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (mapped == MAP_FAILED) {
    perror(path);
    abort();
  }
  close(file);
  counters = mapped;
}

__attribute__((constructor)) static void load(void) {
  radv = dlopen(getenv("ANTINODE_DRY_RADV"), RTLD_NOW);
  get_instance_function = radv ? dlsym(radv, "vk_icdGetInstanceProcAddr") : NULL;
  if (!get_instance_function) {
    fprintf(stderr, "the dry GPU cannot load RADV: %s\n", dlerror());
    abort();
  }
  const char *path = getenv("ANTINODE_DRY_COUNTS");
  if (path) share_counters(path);
}

PFN_vkVoidFunction radv_instance_function(const char *name) { return get_instance_function(instance, name); }

PFN_vkVoidFunction radv_device_function(VkDevice device, const char *name) { return get_device_function(device, name); }

VkResult succeed(void) { return VK_SUCCESS; }

VkResult create_handle(VkDevice device, const void *info, const void *allocator, uint64_t *handle) {
  static uint64_t last;
  *handle = __atomic_add_fetch(&last, 8, __ATOMIC_RELAXED);
  return VK_SUCCESS;
}

void *find_in_chain(const void *chain, VkStructureType type) {
  const VkBaseInStructure *link = chain;
  while (link && link->sType != type) link = link->pNext;
  return (void *)link;
}

static int matches(const char *pattern, const char *name) {
  size_t last = strlen(pattern) - 1;
  return pattern[last] == '*' ? strncmp(pattern, name, last) == 0 : strcmp(pattern, name) == 0;
}

static PFN_vkVoidFunction device_function(VkDevice device, const char *name);

// What RADV lacks stays missing, even if a pattern matches its name.
static PFN_vkVoidFunction override(const char *name, PFN_vkVoidFunction original) {
  static const Override own[] = {{"vkGetDeviceProcAddr", device_function}, {0}};
  static const Override *const lists[] = {own, command_overrides, memory_overrides, pipeline_overrides, NULL};
  if (!original) return NULL;
  for (const Override *const *list = lists; *list; list++)
    for (const Override *entry = *list; entry->name; entry++)
      if (matches(entry->name, name)) return entry->function;
  return original;
}

static PFN_vkVoidFunction device_function(VkDevice device, const char *name) {
  return override(name, get_device_function(device, name));
}

EXPORT PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance asking, const char *name) {
  // RADV's own entry points for the loader would lead around the wrapper.
  if (matches("vk_icd*", name)) return NULL;
  if (asking) {
    instance = asking;
    get_device_function = (PFN_vkGetDeviceProcAddr)radv_instance_function("vkGetDeviceProcAddr");
  }
  return override(name, get_instance_function(asking, name));
}

EXPORT VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version) {
  VkResult (*negotiate)(uint32_t *) = dlsym(radv, "vk_icdNegotiateLoaderICDInterfaceVersion");
  if (*version > LOADER_INTERFACE_VERSION) *version = LOADER_INTERFACE_VERSION;
  return negotiate(version);
}
