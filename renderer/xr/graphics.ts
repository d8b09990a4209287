import koffi from 'koffi';
import { type Call, type Cleanup, fill, type Handle, type Int64, receive } from './native/foreign.ts';
import { Xr } from './native/openxr.ts';
import { checkVulkan, loadVulkan, Vk, type Vulkan } from './native/vulkan.ts';
import type { Runtime } from './runtime.ts';

const VULKAN_1_1: number = (1 << 22) | (1 << 12);
const GRAPHICS_QUEUE = 1;
const TRANSFER_SOURCE = 1;
const HOST_VISIBLE_AND_COHERENT = 6;

/** The Vulkan device that the runtime chooses. It is not Dawn's, and does nothing but copy. */
export class Graphics {
  readonly vk: Vulkan;
  readonly device: Handle;
  readonly queue: Handle;
  readonly family: number;
  /** For the `next` of `SessionCreateInfo`. */
  readonly binding: unknown;
  private readonly physicalDevice: Handle;
  private readonly cleanup: Cleanup;

  constructor({ xr, instance: xrInstance, system, cleanup }: Runtime) {
    this.cleanup = cleanup;
    const { entryPoint, functionsOf } = loadVulkan();
    const create = (call: Call, info: object): Handle => {
      const [handle, result] = [[0n], [0]];
      call(xrInstance, info, handle, result);
      checkVulkan("the runtime's set-up", result[0]);
      return handle[0];
    };
    const requirements = Xr.GraphicsRequirementsVulkan({ oldestApi: 0 as Int64 });
    xr.GetVulkanGraphicsRequirements2KHR(xrInstance, system, requirements);
    const oldest = BigInt(requirements.oldestApi);
    const api = Math.max(VULKAN_1_1, Number(((oldest >> 48n) << 22n) | (((oldest >> 32n) & 0xffffn) << 12n)));
    const instanceInfo = Vk.InstanceCreateInfo({ application: Vk.ApplicationInfo({ name: 'Antinode', api }) });
    const instance = create(
      xr.CreateVulkanInstanceKHR,
      Xr.VulkanInstanceCreateInfo({ system, entryPoint, info: instanceInfo }),
    );
    const vk = functionsOf(instance);
    cleanup.add(() => vk.DestroyInstance(instance, null));

    const wanted = Xr.VulkanGraphicsDeviceGetInfo({ system, instance });
    const physicalDevice = receive(xr.GetVulkanGraphicsDevice2KHR, xrInstance, wanted);
    const count = [0];
    vk.GetPhysicalDeviceQueueFamilyProperties(physicalDevice, count, null);
    const families = Array.from({ length: count[0] }, () => ({ flags: 0 }));
    vk.GetPhysicalDeviceQueueFamilyProperties(physicalDevice, count, families);
    const family = families.findIndex(({ flags }) => flags & GRAPHICS_QUEUE);
    const queues = Vk.DeviceQueueCreateInfo({ family, count: 1, priorities: [1] });
    const info = Vk.DeviceCreateInfo({ queueCount: 1, queues });
    const device = create(
      xr.CreateVulkanDeviceKHR,
      Xr.VulkanDeviceCreateInfo({ system, entryPoint, physicalDevice, info }),
    );
    cleanup.add(() => vk.DestroyDevice(device, null));

    this.vk = vk;
    this.device = device;
    this.physicalDevice = physicalDevice;
    this.family = family;
    this.queue = receive(vk.GetDeviceQueue, device, family, 0);
    const binding = Xr.GraphicsBindingVulkan({ instance, physicalDevice, device, family });
    this.binding = koffi.as(binding, 'XrGraphicsBindingVulkan *');
  }

  /** An object that lasts until the clean-up. */
  create(create: Call, info: object, destroy: Call): Handle {
    return this.cleanup.own(receive(create, this.device, info, null), (handle) => destroy(this.device, handle, null));
  }

  /** A buffer to copy from, and its memory. */
  createStagingBuffer(size: number): { buffer: Handle; bytes: Uint8Array } {
    const { vk, device } = this;
    const buffer = this.create(
      vk.CreateBuffer,
      Vk.BufferCreateInfo({ size, usage: TRANSFER_SOURCE }),
      vk.DestroyBuffer,
    );
    const needs = fill<{ size: Int64; typeBits: number }>({}, vk.GetBufferMemoryRequirements, device, buffer);
    const { types } = fill<{ types: { flags: number }[] }>(
      {},
      vk.GetPhysicalDeviceMemoryProperties,
      this.physicalDevice,
    );
    const typeIndex = types.findIndex(
      ({ flags }, index) =>
        (needs.typeBits >>> index) & 1 && (flags & HOST_VISIBLE_AND_COHERENT) === HOST_VISIBLE_AND_COHERENT,
    );
    const memory = this.create(
      vk.AllocateMemory,
      Vk.MemoryAllocateInfo({ size: needs.size, typeIndex }),
      vk.FreeMemory,
    );
    vk.BindBufferMemory(device, buffer, memory, 0);
    return { buffer, bytes: new Uint8Array(koffi.view(receive(vk.MapMemory, device, memory, 0, size, 0), size)) };
  }
}
