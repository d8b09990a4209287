import { messageOf } from '../../../diagnostics/errors.ts';
import { log } from '../../../diagnostics/log.ts';
import { make, type ShaderUpload } from '../../../interprocess/protocol/index.ts';
import { resolveShaderFile } from '../../../interprocess/shader-bundle/resolve.ts';
import { FALLBACK_STEM, SHADERS } from '../../../interprocess/shaders/catalog.ts';
import type { CommandHandlers } from '../../host-link.ts';
import type { Backend, Feature } from '../backend.ts';
import { Watchers } from '../watchers.ts';
import { Variant } from './variant.ts';

/** Turns the host's shader assets into variants of our own shaders. */
export class ShaderUploads implements Feature {
  readonly watchers = new Watchers();
  private readonly variants = new Map<string, Variant>();
  private readonly byId = new Map<number, Variant>();
  /** The latest upload of each asset that is still being resolved. */
  private readonly pending = new Map<number, ShaderUpload>();

  constructor(private readonly backend: Backend) {}

  readonly commands: CommandHandlers = {
    ShaderUpload: (upload) => void this.load(upload),
    ShaderUnload: ({ assetId }) => this.set(assetId, null),
  };

  /** The fallback, for a shader that is missing. */
  get(assetId: number): Variant {
    return this.byId.get(assetId) ?? this.variantOf(FALLBACK_STEM, 0);
  }

  private async load(upload: ShaderUpload): Promise<void> {
    const { assetId, file } = upload;
    this.pending.set(assetId, upload);
    let variant: Variant | null = null;
    try {
      const { stem, variantBits } = await resolveShaderFile(file ?? '');
      const candidate = this.variantOf(stem, variantBits);
      const problem = await candidate.problem;
      if (problem) throw new Error(problem);
      variant = candidate;
    } catch (error) {
      log.warn(`shader ${assetId} is drawn with the fallback: ${messageOf(error)}`);
    }
    if (this.pending.get(assetId) === upload) this.set(assetId, variant);
    this.backend.host.send(make.ShaderUploadResult({ assetId, instanceChanged: true }));
  }

  private set(assetId: number, variant: Variant | null): void {
    this.pending.delete(assetId);
    if (variant) this.byId.set(assetId, variant);
    else this.byId.delete(assetId);
    this.watchers.notify(assetId);
    this.backend.isStale = true;
  }

  private variantOf(stem: string, variantBits: number): Variant {
    const definition = SHADERS.get(stem);
    if (!definition) throw new Error(`no shader is named ${stem}`);
    const bits = variantBits % 2 ** (definition.keywords?.flat().length ?? 0);
    const name = `${stem} 0x${bits.toString(16)}`;
    const variant = this.variants.get(name) ?? new Variant(this.backend.gpu, name, definition, bits);
    this.variants.set(name, variant);
    return variant;
  }
}
