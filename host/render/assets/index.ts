import { Mesh } from '../../assets/mesh-data.ts';
import { IAssetProvider } from '../../components/assets/asset-provider.ts';
import { RenderTextureProvider } from '../../components/assets/render-texture.ts';
import { StaticTexture2D } from '../../components/assets/static-assets.ts';
import { StaticCubemap } from '../../components/assets/static-cubemap.ts';
import { type ElementType, elementType } from '../../model/index.ts';
import { bindingOf } from '../materials/index.ts';
import { PublishedMaterial } from '../materials/published-material.ts';
import type { AssetPublisher } from './asset-publisher.ts';
import type { PublishedAsset } from './published-asset.ts';
import { PublishedCubemap } from './published-cubemap.ts';
import { PublishedMesh } from './published-mesh.ts';
import { PublishedRenderTexture } from './published-render-texture.ts';
import { PublishedTexture2D } from './published-texture-2d.ts';

type AssetClass = new (id: number, provider: never, publisher: AssetPublisher) => PublishedAsset;

/** How each kind of provider reaches the renderer. The last row that fits counts. */
export const ASSET_KINDS: readonly (readonly [providers: ElementType, AssetClass])[] = [
  [IAssetProvider(Mesh), PublishedMesh],
  [StaticTexture2D, PublishedTexture2D],
  [StaticCubemap, PublishedCubemap],
  [RenderTextureProvider, PublishedRenderTexture],
  [elementType('MaterialProvider', (element) => bindingOf(element) !== undefined), PublishedMaterial],
];
