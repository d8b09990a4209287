import { GaussianSplatRendererStateRow, make } from '../../../interprocess/protocol/index.ts';
import { MAX_DEGREE } from '../../assets/splat-data.ts';
import {
  type GaussianSplatQualitySettings,
  GaussianSplatRenderer,
} from '../../components/rendering/gaussian-splats.ts';
import { stateKind } from '../renderable-publisher.ts';
import type { RendererLink } from '../renderer-link.ts';

export const splats = stateKind(
  'gaussianSplatRenderersUpdate',
  GaussianSplatRenderer,
  GaussianSplatRendererStateRow,
  (row, renderer, { assets }) => {
    const cloud = renderer.GaussianSplat.target;
    row.gaussianSplatAssetId = assets.idOf(cloud);
    row.sizeScale = renderer.SizeScale.value;
    row.opacityScale = renderer.OpacityScale.value;
    row.maxSHOrder = Math.min(renderer.MaxSHOrder.value ?? MAX_DEGREE, cloud?.asset?.degree ?? MAX_DEGREE);
    row.sphericalHamornicsOnly = renderer.SphericalHarmonicsOnly.value;
  },
);

/** Only after `Publisher.begin`. */
export function sendSplatConfig(link: RendererLink, settings: GaussianSplatQualitySettings): void {
  const sortingMegaOperationsPerCamera = settings.SortMegaOperationsPerCamera.value;
  link.send(make.GaussianSplatConfig({ sortingMegaOperationsPerCamera }), 'primary');
}
