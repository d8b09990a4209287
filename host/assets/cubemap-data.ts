import { AssetKind } from './asset-kind.ts';
import { ITexture } from './texture-data.ts';

export const Cubemap = new AssetKind('Cubemap', ITexture);
