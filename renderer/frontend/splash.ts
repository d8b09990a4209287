import { ProtocolError, type RendererSplashScreenOverride } from '../../interprocess/protocol/index.ts';
import type { Backend } from '../backend/backend.ts';
import { UniformBuffer } from '../backend/gpu/buffers.ts';
import { FullscreenProgram } from '../backend/gpu/programs.ts';
import type { Presenter } from '../display/display.ts';
import type { CommandHandlers } from '../host-link.ts';

/** What is shown while the host starts: until it says that it is ready, or shows a world. */
export class Splash {
  private isEngineReady = false;
  private picture: GPUTexture | null = null;
  private readonly uniform: UniformBuffer;
  private readonly program: FullscreenProgram;

  constructor(
    private readonly backend: Backend,
    private readonly presenter: Presenter,
  ) {
    this.uniform = new UniformBuffer(backend.gpu, 'splash', 8);
    this.program = new FullscreenProgram(backend.gpu, 'passes/splash');
  }

  readonly commands: CommandHandlers = {
    RendererInitData: ({ splashScreenOverride }) => {
      if (splashScreenOverride) this.setPicture(splashScreenOverride);
    },
    RendererInitProgressUpdate: ({ progress }) => {
      this.uniform.floats[5] = progress;
      this.backend.isStale = true;
    },
    RendererEngineReady: () => {
      this.isEngineReady = true;
      if (this.picture) this.backend.gpu.recorder.retire(this.picture);
      this.picture = null;
    },
  };

  get isShown(): boolean {
    return !this.isEngineReady && !this.backend.scene.mainSpace;
  }

  draw(): void {
    const { presenter, uniform, backend } = this;
    const { recorder, linearSampler } = backend.gpu;
    const texture = presenter.acquire();
    this.picture ??= this.createTexture(1, 1);
    // Frames may already bring changes, and tasks that wait for an answer.
    backend.beginFrame();
    uniform.floats.set([texture.width, texture.height]);
    uniform.upload();
    this.program.draw(
      { view: texture.createView(), format: presenter.format },
      { splash: uniform.buffer, picture: this.picture.createView(), linearSampler },
    );
    presenter.encode(recorder.encoder);
    recorder.submit();
    presenter.present();
  }

  private setPicture(splash: RendererSplashScreenOverride): void {
    const { gpu, host } = this.backend;
    const { x: width, y: height } = splash.textureSize;
    const pixels = host.memory.bytes(splash.textureData);
    const fits = Math.min(width, height) > 0 && Math.max(width, height) <= gpu.device.limits.maxTextureDimension2D;
    if (!fits || pixels.length < width * height * 4) {
      throw new ProtocolError(`its splash picture of ${width}x${height} has ${pixels.length} bytes`);
    }
    this.picture = this.createTexture(width, height);
    gpu.device.queue.writeTexture({ texture: this.picture }, pixels, { bytesPerRow: width * 4 }, [width, height]);
    this.uniform.floats.set(
      [splash.loadingBarOffset.x, splash.loadingBarOffset.y, splash.textureRelativeScreenSize],
      2,
    );
  }

  private createTexture(width: number, height: number): GPUTexture {
    const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
    return this.backend.gpu.memory.createTexture('view', {
      label: 'splash',
      size: [width, height],
      format: 'bgra8unorm',
      usage,
    });
  }
}
