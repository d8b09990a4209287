// The dry GPU is a Vulkan driver that wraps AMD's RADV in its mode for a machine with no card. Pipelines are really
// compiled, commands are only counted, and nothing is drawn. RADV has no memory, images or queue in that mode, so those
// are imitated, as far as Dawn and wgpu use them.
#pragma once
#include <stdint.h>
#include <vulkan/vulkan.h>

// In the order of COUNTERS in counters.ts.
enum Counter {
  DRAWS,
  DESCRIPTOR_BINDS,
  PIPELINE_BINDS,
  BARRIERS,
  RENDER_PASSES,
  DISPATCHES,
  SUBMITS,
  OTHER_COMMANDS,
  VRAM_BYTES,
  PEAK_VRAM_BYTES,
  IMAGE_READBACKS,
  PIPELINES,
  COUNTER_COUNT
};
extern uint64_t *counters;

// One of our functions, which stands in for RADV's. A name that ends in * matches by its start.
// Each file has a list of them, which ends with an empty one.
typedef struct {
  const char *name;
  void *function;
} Override;
extern const Override command_overrides[], memory_overrides[], pipeline_overrides[];

PFN_vkVoidFunction radv_instance_function(const char *name);
PFN_vkVoidFunction radv_device_function(VkDevice device, const char *name);
#define RADV(device, name) ((PFN_##name)radv_device_function(device, #name))

// Stands in for any call that has nothing to do.
VkResult succeed(void);
// Stands in for any vkCreate call whose object is never looked at.
VkResult create_handle(VkDevice device, const void *info, const void *allocator, uint64_t *handle);

// The structure of a type in a pNext chain, or null.
void *find_in_chain(const void *chain, VkStructureType type);
