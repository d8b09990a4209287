import type { Gpu } from '../gpu/gpu.ts';
import type { FullscreenOptions } from '../gpu/programs.ts';
import type { TransientTexture } from '../graph/transient-textures.ts';

/** Averages the samples of `source`, if it has several. `storeOp` says whether those are needed afterwards. */
export function copyColor(
  { recorder }: Gpu,
  source: TransientTexture,
  target: TransientTexture,
  storeOp: GPUStoreOp = 'store',
): void {
  if (source.samples === 1) {
    const { texture } = source;
    recorder.encoder.copyTextureToTexture({ texture }, { texture: target.texture }, [texture.width, texture.height]);
  } else {
    const attachment = { view: source.view, resolveTarget: target.levels[0], loadOp: 'load', storeOp } as const;
    recorder.beginRenderPass({ label: 'resolve', colorAttachments: [attachment] }).end();
  }
}

/** For a full-screen pass that gives a change of colour, which may be negative. Alpha stays. */
export const ADD_TO_COLOR: FullscreenOptions = {
  blend: { color: { dstFactor: 'one' }, alpha: { srcFactor: 'zero', dstFactor: 'one' } },
};
