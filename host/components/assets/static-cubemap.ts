import type { AssetKind } from '../../assets/asset-kind.ts';
import { Cubemap, type CubemapData } from '../../assets/cubemap-data.ts';
import { field, int, register } from '../../model/index.ts';
import { StaticTextureProvider } from './static-assets.ts';

export class StaticCubemap extends StaticTextureProvider.with({ MaxSize: field(int.orNull) }) {
  declare asset: CubemapData | undefined;

  get assetKind(): AssetKind {
    return Cubemap;
  }
}
register(StaticCubemap, 'Assets');
