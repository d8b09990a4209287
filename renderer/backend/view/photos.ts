import { log } from '../../../diagnostics/log.ts';
import {
  CameraProjection,
  type CameraRenderParameters,
  type CameraRenderTask,
  ProtocolError,
  RenderingContext,
} from '../../../interprocess/protocol/index.ts';
import type { Space } from '../../scene/space.ts';
import { Layer, Mark } from '../../scene/transforms.ts';
import type { Backend, Feature } from '../backend.ts';
import { readTexture } from '../gpu/readback.ts';
import { CameraView } from './camera-view.ts';
import { PHOTO_FORMATS, packPixels } from './photo-formats.ts';

const MAX_PHOTO_SIDE = 8192;
/** Larger photos do without multisampling, whose textures would take gigabytes. */
const MAX_MULTISAMPLED_PIXELS: number = 4096 * 4096;

/** Answers the `CameraRenderTask`s of a frame, in shared memory. */
export class Photos implements Feature {
  constructor(private readonly backend: Backend) {}

  finishFrame(): Promise<void> | void {
    const { renderTasks } = this.backend.scene.frame;
    if (renderTasks.length > 0) return this.takeAll(renderTasks);
  }

  private async takeAll(tasks: readonly CameraRenderTask[]): Promise<void> {
    for (const task of tasks) {
      try {
        await this.take(task);
      } catch (error) {
        if (!(error instanceof ProtocolError)) throw error;
        log.warn(`a photo is skipped: ${error.message}`);
      }
    }
  }

  private async take(task: CameraRenderTask): Promise<void> {
    const { backend } = this;
    const { gpu, host, scene } = backend;
    const { parameters, resultData } = task;
    const resultBytes = host.memory.bytes(resultData).fill(0).length;
    const space = scene.spaces.get(task.renderSpaceId);
    if (!space?.state.isActive) return;
    if (!parameters) throw new ProtocolError('it has no parameters');
    const format = PHOTO_FORMATS[parameters.textureFormat];
    if (!format) throw new ProtocolError(`texture format ${parameters.textureFormat} cannot hold one`);
    const { x: width, y: height } = parameters.resolution;
    if (Math.min(width, height) < 1 || Math.max(width, height) > MAX_PHOTO_SIDE) {
      throw new ProtocolError(`a size of ${width}x${height} lies outside 1 to ${MAX_PHOTO_SIDE}`);
    }
    const neededBytes = width * height * format.channels.length * format.bytesPerChannel;
    if (resultBytes < neededBytes) throw new ProtocolError(`its buffer has ${resultBytes} of ${neededBytes} bytes`);

    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
    const texture = gpu.device.createTexture({ label: 'photo', size: [width, height], format: format.drawnAs, usage });
    const view = this.viewFor(task, parameters);
    const target = { view: texture.createView(), format: format.drawnAs };
    view.output = { target, flipsY: true, encodesSrgb: format.bytesPerChannel === 1 };
    try {
      await backend.drawCompletely(() => this.draw(task, space, view));
      const drawn = await readTexture(gpu, texture, format.bytesPerChannel * 4);
      // The host may have freed the buffer during the wait, so the earlier view of it is no good.
      packPixels(format, drawn, host.memory.bytes(resultData));
    } finally {
      backend.graph.release(view);
      gpu.recorder.retire(texture);
    }
  }

  private viewFor(task: CameraRenderTask, parameters: CameraRenderParameters): CameraView {
    const { resolution, nearClip, farClip } = parameters;
    const view = new CameraView('photo');
    view.width = resolution.x;
    view.height = resolution.y;
    view.samples = view.width * view.height > MAX_MULTISAMPLED_PIXELS ? 1 : this.backend.settings.msaa;
    view.context = RenderingContext.RenderToAsset;
    view.hasPostProcessing = parameters.postProcessing;
    view.hasScreenSpaceReflections = parameters.screenSpaceReflections;
    view.layerMask = Layer.Default | (parameters.renderPrivateUI ? Layer.Private : 0);
    if (task.onlyRenderList.length > 0) view.layerMask = Layer.Selected;
    view.place(task.position, task.rotation);
    view.setClear(parameters.clearMode, parameters.clearColor);
    if (parameters.projection === CameraProjection.Orthographic) {
      view.setOrthographic(parameters.orthographicSize, nearClip, farClip);
    } else {
      view.setPerspective(parameters.fov, nearClip, farClip);
    }
    return view;
  }

  private draw(task: CameraRenderTask, space: Space, view: CameraView): void {
    const setMarks = (isOn: boolean): void => {
      for (const id of task.onlyRenderList) space.transforms.setMark(space.nodeAt(id), Mark.Selected, isOn);
      for (const id of task.excludeRenderList) space.transforms.setMark(space.nodeAt(id), Mark.Excluded, isOn);
    };
    // Reflections and camera pictures may have been waiting for a pipeline too.
    this.backend.beginFrame();
    this.backend.isStale = true;
    setMarks(true);
    try {
      this.backend.sync();
      this.backend.draw(view);
    } finally {
      setMarks(false);
    }
  }
}
