/** The part of Vulkan that copies a picture into an image. Names lack the `vk` and `Vk` prefixes. */
import { openLibrary } from '../../../interprocess/native/system-library.ts';
import { defineFunctions, defineStructures, type Handle } from './foreign.ts';

export const Vk = defineStructures('Vk', {
  Extent3D: 'uint32_t width; uint32_t height; uint32_t depth',
  QueueFamilyProperties: 'uint32_t flags; uint32_t count; uint32_t timestampBits; VkExtent3D granularity',
  MemoryType: 'uint32_t flags; uint32_t heap',
  MemoryProperties: 'uint32_t typeCount; VkMemoryType types[32]; uint32_t heapCount; uint64_t heaps[32]',
  MemoryRequirements: 'uint64_t size; uint64_t alignment; uint32_t typeBits',
  BufferImageCopy: `uint64_t bufferOffset; uint32_t rowLength; uint32_t imageHeight; uint32_t aspect; uint32_t level;
    uint32_t firstLayer; uint32_t layerCount; int32_t offset[3]; VkExtent3D extent`,
  ApplicationInfo: [0, 'const char *name; uint32_t version; const char *engine; uint32_t engineVersion; uint32_t api'],
  InstanceCreateInfo: [
    1,
    `uint32_t flags; VkApplicationInfo *application; uint32_t layerCount; void *layers; uint32_t extensionCount;
    void *extensions`,
  ],
  DeviceQueueCreateInfo: [2, 'uint32_t flags; uint32_t family; uint32_t count; float *priorities'],
  DeviceCreateInfo: [
    3,
    `uint32_t flags; uint32_t queueCount; VkDeviceQueueCreateInfo *queues; uint32_t layerCount; void *layers;
    uint32_t extensionCount; void *extensions; void *features`,
  ],
  SubmitInfo: [
    4,
    `uint32_t waitCount; void *waits; void *waitStages; uint32_t commandsCount; void **commands; uint32_t signalCount;
    void *signals`,
  ],
  MemoryAllocateInfo: [5, 'uint64_t size; uint32_t typeIndex'],
  FenceCreateInfo: [8, 'uint32_t flags'],
  BufferCreateInfo: [
    12,
    'uint32_t flags; uint64_t size; uint32_t usage; int sharing; uint32_t familyCount; void *families',
  ],
  CommandPoolCreateInfo: [39, 'uint32_t flags; uint32_t family'],
  CommandBufferAllocateInfo: [40, 'void *pool; int level; uint32_t count'],
  CommandBufferBeginInfo: [42, 'uint32_t flags; void *inheritance'],
  ImageMemoryBarrier: [
    45,
    `uint32_t accessBefore; uint32_t accessAfter; int oldLayout; int newLayout; uint32_t fromFamily; uint32_t toFamily;
    void *image; uint32_t aspect; uint32_t firstLevel; uint32_t levelCount; uint32_t firstLayer; uint32_t layerCount`,
  ],
});

const bind = defineFunctions('vk', {
  DestroyInstance: 'void (void *instance, void *allocator)',
  GetPhysicalDeviceQueueFamilyProperties:
    'void (void *physicalDevice, _Inout_ uint32_t *count, _Out_ VkQueueFamilyProperties *families)',
  GetPhysicalDeviceMemoryProperties: 'void (void *physicalDevice, _Out_ VkMemoryProperties *properties)',
  DestroyDevice: 'void (void *device, void *allocator)',
  DeviceWaitIdle: 'int (void *device)',
  GetDeviceQueue: 'void (void *device, uint32_t family, uint32_t index, _Out_ void **queue)',
  QueueSubmit: 'int (void *queue, uint32_t count, VkSubmitInfo *info, void *fence)',

  CreateBuffer: 'int (void *device, VkBufferCreateInfo *info, void *allocator, _Out_ void **buffer)',
  DestroyBuffer: 'void (void *device, void *buffer, void *allocator)',
  GetBufferMemoryRequirements: 'void (void *device, void *buffer, _Out_ VkMemoryRequirements *requirements)',
  AllocateMemory: 'int (void *device, VkMemoryAllocateInfo *info, void *allocator, _Out_ void **memory)',
  FreeMemory: 'void (void *device, void *memory, void *allocator)',
  BindBufferMemory: 'int (void *device, void *buffer, void *memory, uint64_t offset)',
  MapMemory: 'int (void *device, void *memory, uint64_t offset, uint64_t size, uint32_t flags, _Out_ void **address)',

  CreateFence: 'int (void *device, VkFenceCreateInfo *info, void *allocator, _Out_ void **fence)',
  DestroyFence: 'void (void *device, void *fence, void *allocator)',
  WaitForFences: 'int (void *device, uint32_t count, void **fences, uint32_t waitsForAll, int64_t nanoseconds)',
  ResetFences: 'int (void *device, uint32_t count, void **fences)',

  CreateCommandPool: 'int (void *device, VkCommandPoolCreateInfo *info, void *allocator, _Out_ void **pool)',
  DestroyCommandPool: 'void (void *device, void *pool, void *allocator)',
  AllocateCommandBuffers: 'int (void *device, VkCommandBufferAllocateInfo *info, _Out_ void **commands)',
  BeginCommandBuffer: 'int (void *commands, VkCommandBufferBeginInfo *info)',
  EndCommandBuffer: 'int (void *commands)',
  CmdPipelineBarrier: `void (void *commands, uint32_t stagesBefore, uint32_t stagesAfter, uint32_t flags,
    uint32_t memoryCount, void *memory, uint32_t bufferCount, void *buffers, uint32_t imageCount,
    VkImageMemoryBarrier *images)`,
  CmdCopyBufferToImage:
    'void (void *commands, void *buffer, void *image, int layout, uint32_t count, VkBufferImageCopy *regions)',
});

export type Vulkan = ReturnType<typeof bind>;

export function checkVulkan(name: string, result: number): void {
  if (result < 0) throw new Error(`${name} failed with Vulkan error ${result}`);
}

export interface VulkanLoader {
  /** The address of `vkGetInstanceProcAddr`, through which the runtime makes our instance and device. */
  readonly entryPoint: bigint;
  functionsOf(instance: Handle): Vulkan;
}

export function loadVulkan(): VulkanLoader {
  const library = openLibrary({ linux: 'libvulkan.so.1', win32: 'vulkan-1.dll', darwin: 'libvulkan.1.dylib' });
  const find = library.func('void *vkGetInstanceProcAddr(void *instance, const char *name)');
  return {
    entryPoint: library.symbol('vkGetInstanceProcAddr'),
    functionsOf: (instance) => bind((name) => find(instance, name), checkVulkan),
  };
}
