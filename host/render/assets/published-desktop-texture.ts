import { type Command, make, TextureAssetType } from '../../../interprocess/protocol/index.ts';
import type { DesktopTextureProvider } from '../../components/assets/texture-providers.ts';
import { PublishedAsset } from './published-asset.ts';

/** A renderer may never answer, so its first word is awaited no longer than this. */
const PATIENCE_MS = 2000;

export class PublishedDesktopTexture extends PublishedAsset<DesktopTextureProvider> {
  override readonly textureType: number = TextureAssetType.Desktop;
  private endWait: () => void = () => {};

  update(): Promise<void> {
    const { link } = this.publisher;
    link.send(make.SetDesktopTextureProperties({ assetId: this.id, displayIndex: this.provider.DisplayIndex.value }));
    this.setReady(true);
    return new Promise((resolve) => {
      setTimeout(resolve, PATIENCE_MS).unref();
      this.endWait = resolve;
    });
  }

  override hear(news: Command): void {
    if (news.$type !== 'DesktopTexturePropertiesUpdate') return;
    this.setReady(true, true);
    this.endWait();
  }

  unloadCommand(): Command {
    return make.UnloadDesktopTexture({ assetId: this.id });
  }
}
