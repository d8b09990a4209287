import { type Command, make, TextureAssetType } from '../../../interprocess/protocol/index.ts';
import type { DesktopTextureProvider } from '../../components/assets/texture-providers.ts';
import type { RendererLink } from '../renderer-link.ts';
import { PublishedAsset } from './published-asset.ts';

/** A renderer may never answer, so its first word is awaited no longer than this. */
const PATIENCE_MS = 2000;

/** By asset id, who hears of a link's updates. */
const listeners = new WeakMap<RendererLink, Map<number, () => void>>();

function listenersOf(link: RendererLink): Map<number, () => void> {
  const known = listeners.get(link);
  if (known) return known;
  const byId = new Map<number, () => void>();
  listeners.set(link, byId);
  link.on('DesktopTexturePropertiesUpdate', ({ assetId }) => link.isClosed || byId.get(assetId)?.());
  return byId;
}

export class PublishedDesktopTexture extends PublishedAsset<DesktopTextureProvider> {
  override readonly textureType: number = TextureAssetType.Desktop;

  update(): Promise<void> {
    const { link } = this.publisher;
    link.send(make.SetDesktopTextureProperties({ assetId: this.id, displayIndex: this.provider.DisplayIndex.value }));
    this.setReady(true);
    return new Promise((resolve) => {
      setTimeout(resolve, PATIENCE_MS).unref();
      listenersOf(link).set(this.id, () => {
        this.setReady(true, true);
        resolve();
      });
    });
  }

  unloadCommand(): Command {
    listenersOf(this.publisher.link).delete(this.id);
    return make.UnloadDesktopTexture({ assetId: this.id });
  }
}
