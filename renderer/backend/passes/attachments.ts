import type { Gpu } from '../gpu/gpu.ts';
import type { FullscreenOptions } from '../gpu/programs.ts';
import type { TransientTexture } from '../graph/transient-textures.ts';

/** Describes a render pass that goes on drawing into a view's colour and depth. */
export function resumedPass(label: string, color: TransientTexture, depth: TransientTexture): GPURenderPassDescriptor {
  return {
    label,
    colorAttachments: [{ view: color.view, loadOp: 'load', storeOp: 'store' }],
    depthStencilAttachment: {
      view: depth.view,
      depthLoadOp: 'load',
      depthStoreOp: 'store',
      stencilLoadOp: 'load',
      stencilStoreOp: 'store',
    },
  };
}

export function resolvingPass(source: TransientTexture, target: TransientTexture): GPURenderPassDescriptor {
  const attachment = { view: source.view, resolveTarget: target.levels[0], loadOp: 'load', storeOp: 'store' } as const;
  return { label: 'resolve', colorAttachments: [attachment] };
}

/** Averages the samples of `source`, if it has several. */
export function copyColor({ recorder }: Gpu, source: TransientTexture, target: TransientTexture): void {
  if (source.samples === 1) {
    const { texture } = source;
    recorder.encoder.copyTextureToTexture({ texture }, { texture: target.texture }, [texture.width, texture.height]);
  } else {
    recorder.beginRenderPass(resolvingPass(source, target)).end();
  }
}

/** For a full-screen pass that gives a change of colour, which may be negative. Alpha stays. */
export const ADD_TO_COLOR: FullscreenOptions = {
  blend: { color: { dstFactor: 'one' }, alpha: { srcFactor: 'zero', dstFactor: 'one' } },
};
