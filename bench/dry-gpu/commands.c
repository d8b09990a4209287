// Commands are counted and dropped, and work ends as it is submitted.
#include "dry-gpu.h"
#include <stdlib.h>

#define COUNTING(function, counter) \
  static void function(void) { __atomic_fetch_add(&counters[counter], 1, __ATOMIC_RELAXED); }

COUNTING(count_draw, DRAWS)
COUNTING(count_descriptor_bind, DESCRIPTOR_BINDS)
COUNTING(count_pipeline_bind, PIPELINE_BINDS)
COUNTING(count_barrier, BARRIERS)
COUNTING(count_render_pass, RENDER_PASSES)
COUNTING(count_dispatch, DISPATCHES)
COUNTING(count_submit, SUBMITS)
COUNTING(count_image_readback, IMAGE_READBACKS)
COUNTING(count_other_command, OTHER_COMMANDS)

// A semaphore's handle points to its value.
static VkResult create_semaphore(VkDevice device, const void *info, const void *allocator, uint64_t **semaphore) {
  *semaphore = calloc(1, sizeof **semaphore);
  return *semaphore ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

static void destroy_semaphore(VkDevice device, uint64_t *semaphore, const void *allocator) { free(semaphore); }

static VkResult read_semaphore(VkDevice device, const uint64_t *semaphore, uint64_t *value) {
  *value = *semaphore;
  return VK_SUCCESS;
}

static VkResult submit(VkQueue queue, uint32_t count, const VkSubmitInfo *submits, VkFence fence) {
  count_submit();
  for (const VkSubmitInfo *info = submits; info < submits + count; info++) {
    const VkTimelineSemaphoreSubmitInfo *timeline =
        find_in_chain(info->pNext, VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO);
    for (uint32_t i = 0; timeline && i < timeline->signalSemaphoreValueCount; i++)
      *(uint64_t *)info->pSignalSemaphores[i] = timeline->pSignalSemaphoreValues[i];
  }
  return VK_SUCCESS;
}

const Override command_overrides[] = {
    {"vkCmdDraw*", count_draw},
    {"vkCmdBindDescriptorSets", count_descriptor_bind},
    {"vkCmdBindPipeline", count_pipeline_bind},
    {"vkCmdPipelineBarrier*", count_barrier},
    {"vkCmdBeginRender*", count_render_pass},
    {"vkCmdDispatch*", count_dispatch},
    {"vkCmdCopyImageToBuffer*", count_image_readback},
    {"vkCmd*", count_other_command},
    {"vkBeginCommandBuffer", succeed},
    {"vkEndCommandBuffer", succeed},
    {"vkResetCommandBuffer", succeed},
    {"vkResetCommandPool", succeed},
    {"vkCreateQueryPool", create_handle},
    {"vkDestroyQueryPool", succeed},
    {"vkSetDebugUtilsObjectNameEXT", succeed},
    {"vkQueueSubmit", submit},
    {"vkQueueWaitIdle", succeed},
    {"vkDeviceWaitIdle", succeed},
    {"vkCreateSemaphore", create_semaphore},
    {"vkDestroySemaphore", destroy_semaphore},
    {"vkGetSemaphoreCounterValue*", read_semaphore},
    {"vkWaitSemaphores*", succeed},
    {"vkCreateFence", create_handle},
    {"vkDestroyFence", succeed},
    {"vkGetFenceStatus", succeed},
    {"vkWaitForFences", succeed},
    {"vkResetFences", succeed},
    {0},
};
