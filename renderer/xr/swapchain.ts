import { Unavailable } from '../finding.ts';
import type { Graphics } from './graphics.ts';
import type { PictureShape } from './messages.ts';
import { type Handle, receive } from './native/foreign.ts';
import { enumerate, type OpenXr, Xr } from './native/openxr.ts';
import { Vk } from './native/vulkan.ts';
import { PRIMARY_STEREO, type Runtime } from './runtime.ts';

/** Vulkan's sRGB formats, and the WebGPU format with the same bytes. */
const FORMATS: readonly (readonly [number, PictureShape['format']])[] = [
  [43, 'rgba8unorm'],
  [50, 'bgra8unorm'],
];
/** With eyes of a multiple of this width, WebGPU does not pad the rows, so that a picture is copied in one piece. */
const WIDTH_STEP = 32;
const USAGE = { ColorAttachment: 1, TransferDestination: 16, Sampled: 32 } as const;
const Layout = { Undefined: 0, ColorAttachment: 2, TransferDestination: 7 } as const;
const Access = { None: 0, ColorAttachmentWrite: 0x100, TransferWrite: 0x1000 } as const;
const ALL_COMMANDS = 0x10000;
const IGNORED_FAMILY = 0xffffffff;
const COLOR_ASPECT = 1;
const SIGNALLED = 1;
const FOR_EVER: bigint = 2n ** 63n - 1n;

/**
 * The runtime's images, and the way to fill them. A picture has the eyes side by side, but an image has a layer for
 * each: a compositor that turns an old picture reads past an eye's edge, and must not find the other eye there.
 */
export class Swapchain {
  readonly handle: Handle;
  readonly shape: PictureShape;
  private readonly xr: OpenXr;
  private readonly staging: Uint8Array;
  /** Signalled while nothing reads `staging`. */
  private readonly fence: Handle;
  /** For each image, the commands that copy `staging` into it. */
  private readonly copies: Handle[];

  constructor(
    { xr, instance, system, headset, cleanup }: Runtime,
    private readonly graphics: Graphics,
    session: Handle,
    largestSide: number,
  ) {
    const { vk, device, family } = graphics;
    const offered = enumerate<number>(() => 0, xr.EnumerateSwapchainFormats, session);
    const formats = FORMATS.find(([format]) => offered.includes(format));
    if (!formats) throw new Unavailable('the OpenXR runtime takes no 8-bit sRGB images', 'Choose another runtime.');
    const [eye] = enumerate<{ width: number; height: number }>(
      Xr.ViewConfigurationView,
      xr.EnumerateViewConfigurationViews,
      ...[instance, system, PRIMARY_STEREO],
    );
    const mostSteps = Math.floor(Math.min(headset.maxWidth, largestSide / 2) / WIDTH_STEP);
    const width = WIDTH_STEP * Math.min(Math.ceil(eye.width / WIDTH_STEP), mostSteps);
    const height = Math.min(eye.height, headset.maxHeight, largestSide);
    const usage = USAGE.ColorAttachment | USAGE.TransferDestination | USAGE.Sampled;
    const info = { usage, format: formats[0], samples: 1, width, height, faces: 1, layers: 2, levels: 1 };
    this.xr = xr;
    this.shape = { width: 2 * width, height, format: formats[1] };
    this.handle = cleanup.own(receive(xr.CreateSwapchain, session, Xr.SwapchainCreateInfo(info)), xr.DestroySwapchain);

    const { buffer, bytes } = graphics.createStagingBuffer(2 * width * height * 4);
    const pool = graphics.create(vk.CreateCommandPool, Vk.CommandPoolCreateInfo({ family }), vk.DestroyCommandPool);
    this.staging = bytes;
    this.fence = graphics.create(vk.CreateFence, Vk.FenceCreateInfo({ flags: SIGNALLED }), vk.DestroyFence);
    this.copies = enumerate<{ image: Handle }>(Xr.SwapchainImageVulkan, xr.EnumerateSwapchainImages, this.handle).map(
      ({ image }) => this.recordCopy(pool, buffer, image),
    );
    cleanup.add(() => vk.DeviceWaitIdle(device));
  }

  /** Makes `pixels` the image that frames show. It returns without waiting for the GPU's part of the copy. */
  write(pixels: Uint8Array | 'black'): void {
    const { xr, handle, fence } = this;
    const { vk, device, queue } = this.graphics;
    vk.WaitForFences(device, 1, [fence], 1, FOR_EVER);
    if (pixels === 'black') this.staging.fill(0);
    else this.staging.set(pixels);
    const index = receive<number>(xr.AcquireSwapchainImage, handle, null);
    xr.WaitSwapchainImage(handle, Xr.SwapchainImageWaitInfo({ nanoseconds: FOR_EVER }));
    vk.ResetFences(device, 1, [fence]);
    vk.QueueSubmit(queue, 1, Vk.SubmitInfo({ commandsCount: 1, commands: [this.copies[index]] }), fence);
    xr.ReleaseSwapchainImage(handle, null);
  }

  private recordCopy(pool: Handle, buffer: Handle, image: Handle): Handle {
    const { vk, device } = this.graphics;
    const { width, height } = this.shape;
    const commands = receive(vk.AllocateCommandBuffers, device, Vk.CommandBufferAllocateInfo({ pool, count: 1 }));
    const transition = (oldLayout: number, accessBefore: number, newLayout: number, accessAfter: number): void => {
      const barrier = Vk.ImageMemoryBarrier({
        ...{ image, oldLayout, accessBefore, newLayout, accessAfter },
        ...{ fromFamily: IGNORED_FAMILY, toFamily: IGNORED_FAMILY, aspect: COLOR_ASPECT, levelCount: 1, layerCount: 2 },
      });
      vk.CmdPipelineBarrier(commands, ALL_COMMANDS, ALL_COMMANDS, 0, 0, null, 0, null, 1, barrier);
    };
    const regions = [0, 1].map((eye) => ({
      ...{ bufferOffset: eye * (width / 2) * 4, rowLength: width, extent: { width: width / 2, height, depth: 1 } },
      ...{ aspect: COLOR_ASPECT, firstLayer: eye, layerCount: 1 },
    }));
    vk.BeginCommandBuffer(commands, Vk.CommandBufferBeginInfo());
    transition(Layout.Undefined, Access.None, Layout.TransferDestination, Access.TransferWrite);
    vk.CmdCopyBufferToImage(commands, buffer, image, Layout.TransferDestination, regions.length, regions);
    // OpenXR wants the image back as if it had been drawn to.
    transition(Layout.TransferDestination, Access.TransferWrite, Layout.ColorAttachment, Access.ColorAttachmentWrite);
    vk.EndCommandBuffer(commands);
    return commands;
  }
}
