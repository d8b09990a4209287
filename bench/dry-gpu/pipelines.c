// RADV compiles every pipeline. With ANTINODE_DRY_STATISTICS, that file gets a line of JSON for each compiled shader.
#include "dry-gpu.h"
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_SHADERS 8
#define MAX_STATISTICS 64

static const char *statistics_path(void) { return getenv("ANTINODE_DRY_STATISTICS"); }

static void write_shader(FILE *file, VkDevice device, VkPipeline pipeline, uint32_t index, const char *stage) {
  VkPipelineExecutableInfoKHR shader = {VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR, NULL, pipeline, index};
  VkPipelineExecutableStatisticKHR statistics[MAX_STATISTICS];
  uint32_t count = MAX_STATISTICS;
  for (uint32_t i = 0; i < count; i++)
    statistics[i] = (VkPipelineExecutableStatisticKHR){VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_STATISTIC_KHR};
  RADV(device, vkGetPipelineExecutableStatisticsKHR)(device, &shader, &count, statistics);
  fprintf(file, "{\"stage\":\"%s\"", stage);
  for (uint32_t i = 0; i < count; i++)
    fprintf(file, ",\"%s\":%llu", statistics[i].name, (unsigned long long)statistics[i].value.u64);
  fputs("}\n", file);
  fflush(file);
}

static void write_statistics(VkDevice device, VkPipeline pipeline) {
  VkPipelineInfoKHR info = {VK_STRUCTURE_TYPE_PIPELINE_INFO_KHR, NULL, pipeline};
  VkPipelineExecutablePropertiesKHR shaders[MAX_SHADERS];
  uint32_t count = MAX_SHADERS;
  for (uint32_t i = 0; i < count; i++)
    shaders[i] = (VkPipelineExecutablePropertiesKHR){VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_PROPERTIES_KHR};
  RADV(device, vkGetPipelineExecutablePropertiesKHR)(device, &info, &count, shaders);
  FILE *file = fopen(statistics_path(), "a");
  if (!file) {
    perror(statistics_path());
    abort();
  }
  for (uint32_t i = 0; i < count; i++) write_shader(file, device, pipeline, i, shaders[i].name);
  fclose(file);
}

// The two kinds of pipeline differ only in their types.
#define CREATING_PIPELINES(function, original, Info)                                                          \
  static VkResult function(VkDevice device, VkPipelineCache cache, uint32_t count, const Info *infos,         \
                           const VkAllocationCallbacks *allocator, VkPipeline *pipelines) {                   \
    __atomic_fetch_add(&counters[PIPELINES], count, __ATOMIC_RELAXED);                                        \
    if (!statistics_path()) return RADV(device, original)(device, cache, count, infos, allocator, pipelines); \
    for (uint32_t i = 0; i < count; i++) {                                                                    \
      Info info = infos[i];                                                                                   \
      info.flags |= VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR;                                            \
      VkResult result = RADV(device, original)(device, cache, 1, &info, allocator, &pipelines[i]);            \
      if (result != VK_SUCCESS) return result;                                                                \
      write_statistics(device, pipelines[i]);                                                                 \
    }                                                                                                         \
    return VK_SUCCESS;                                                                                        \
  }

CREATING_PIPELINES(create_graphics_pipelines, vkCreateGraphicsPipelines, VkGraphicsPipelineCreateInfo)
CREATING_PIPELINES(create_compute_pipelines, vkCreateComputePipelines, VkComputePipelineCreateInfo)

// Adds the extension that gives the statistics.
static VkResult create_device(VkPhysicalDevice physical, const VkDeviceCreateInfo *asked,
                              const VkAllocationCallbacks *allocator, VkDevice *device) {
  VkDeviceCreateInfo info = *asked;
  const char *extensions[info.enabledExtensionCount + 1];
  memcpy(extensions, info.ppEnabledExtensionNames, info.enabledExtensionCount * sizeof *extensions);
  extensions[info.enabledExtensionCount++] = VK_KHR_PIPELINE_EXECUTABLE_PROPERTIES_EXTENSION_NAME;
  info.ppEnabledExtensionNames = extensions;
  return ((PFN_vkCreateDevice)radv_instance_function("vkCreateDevice"))(physical, &info, allocator, device);
}

const Override pipeline_overrides[] = {
    {"vkCreateDevice", create_device},
    {"vkCreateGraphicsPipelines", create_graphics_pipelines},
    {"vkCreateComputePipelines", create_compute_pipelines},
    {0},
};
