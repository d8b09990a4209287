import sharp from 'sharp';
import { AmbientLight, DirectionalLight, PerspectiveCamera, Scene, WebGPURenderer } from 'three/webgpu';
import { Gpu } from '../../renderer/backend/gpu/gpu.ts';
import { readTexture } from '../../renderer/backend/gpu/readback.ts';
import { PICTURE } from '../frames/wire-subject.ts';
import { Crowd, type CrowdOptions } from './crowd.ts';
import { place, THREE_CROWDS } from './three-crowds.ts';

// A process that draws a crowd with three.js, one frame for each 'draw' from its parent.

export interface ThreePeerOptions extends CrowdOptions {
  readonly style: keyof typeof THREE_CROWDS;
  /** Where to save the last frame when the parent says 'stop'. */
  readonly picture?: string;
}

const options: ThreePeerOptions = JSON.parse(process.argv[2]);
const gpu: Gpu = await Gpu.open();
const { width, height, fov, near, far } = PICTURE;
const texture: GPUTexture = gpu.device.createTexture({
  size: [width, height],
  format: 'rgba8unorm',
  usage: GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC,
});

// The little of a browser that three.js needs.
let animationFrame: (time: number) => void = () => {};
const context = { configure: (): void => {}, getCurrentTexture: (): GPUTexture => texture };
const canvas = { width, height, style: {}, getContext: (): object => context } as unknown as HTMLCanvasElement;
Object.defineProperty(globalThis, 'navigator', { value: { gpu: { getPreferredCanvasFormat: () => texture.format } } });
Object.assign(globalThis, {
  self: globalThis,
  requestAnimationFrame: (callback: typeof animationFrame): void => {
    animationFrame = callback;
  },
});

const renderer: WebGPURenderer = await new WebGPURenderer({ canvas, device: gpu.device, antialias: true }).init();
const crowd: Crowd = new Crowd(options);
const { root, apply } = THREE_CROWDS[options.style](crowd);
const camera = place(new PerspectiveCamera(fov, width / height, near, far), {
  position: crowd.cameraPosition,
  rotation: [0, 0, 0, 1],
});
const sun: DirectionalLight = new DirectionalLight(0xffffff, Math.PI);
sun.position
  .set(0, 0, 1)
  .applyQuaternion(place(sun.clone(), { position: [0, 0, 0], rotation: crowd.sunRotation }).quaternion);
const scene: Scene = new Scene().add(root, sun, new AmbientLight(0xffffff, 0.1 * Math.PI));

async function drawFrame(): Promise<number> {
  const changes = crowd.step();
  const start = performance.now();
  // Without this, three.js takes every frame for the same one and skips its updates.
  animationFrame(start);
  apply(changes);
  renderer.render(scene, camera);
  await gpu.waitFor(gpu.device.queue.onSubmittedWorkDone());
  return performance.now() - start;
}

process.on('message', async (request: unknown) => {
  if (request === 'draw') process.send?.(await drawFrame());
  if (request !== 'stop') return;
  if (options.picture) {
    const raw = { width, height, channels: 4 } as const;
    await sharp(await readTexture(gpu, texture, 4), { raw })
      .removeAlpha()
      .png()
      .toFile(options.picture);
  }
  process.exit(0);
});
process.on('disconnect', () => process.exit(1));
process.send?.('ready');
