import type { Draw, DrawList } from '../drawing/draw-list.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { FullscreenProgram, type Viewport } from '../gpu/programs.ts';
import type { TransientTexture } from '../graph/transient-textures.ts';
import type { Materials } from '../materials/materials.ts';
import type { View } from '../view/view.ts';
import { copyColor } from './attachments.ts';

/** For filtering, for samples off the pixel's centre, and for the jitter of TAA. */
const MARGIN_PIXELS = 2;
/** Past this share of the picture, the hardware's resolve of all of it is cheaper than a shader's of the part. */
const MAX_SHADER_RESOLVED_SHARE = 0.5;

const box: Float32Array = new Float32Array(6);

/**
 * Copies what has been drawn so far, for materials such as blur and refraction that read the screen. Only the region
 * that they can read is copied: their bounds on the screen, widened by how far their shader looks aside.
 */
export class ScreenGrab {
  /** Left, top, right and bottom, in shares of the picture. */
  private readonly bounds: Float32Array = new Float32Array(4);
  private readonly region: Viewport = { x: 0, y: 0, width: 0, height: 0 };
  private readonly resolve: FullscreenProgram;

  constructor(
    private readonly gpu: Gpu,
    private readonly list: DrawList,
    private readonly materials: Materials,
  ) {
    this.resolve = new FullscreenProgram(gpu, 'passes/resolve-region');
  }

  /** Starts with an empty region. */
  begin(): void {
    this.bounds.fill(1, 0, 2).fill(0, 2);
  }

  include({ row, material }: Draw, { viewProjection: matrix }: View): void {
    const { bounds } = this;
    const { definition, keywords } = material.state.renderState.variant;
    let [left, top, right, bottom, nearest] = [1, 1, 0, 0, Number.POSITIVE_INFINITY];
    this.list.worldBox(row, box);
    for (let corner = 0; corner < 8; corner++) {
      const x = box[0] + (corner & 1 ? box[3] : -box[3]);
      const y = box[1] + (corner & 2 ? box[4] : -box[4]);
      const z = box[2] + (corner & 4 ? box[5] : -box[5]);
      const w = matrix[3] * x + matrix[7] * y + matrix[11] * z + matrix[15];
      const u = 0.5 + (matrix[0] * x + matrix[4] * y + matrix[8] * z + matrix[12]) / (2 * w);
      const v = 0.5 - (matrix[1] * x + matrix[5] * y + matrix[9] * z + matrix[13]) / (2 * w);
      left = Math.min(left, u);
      right = Math.max(right, u);
      top = Math.min(top, v);
      bottom = Math.max(bottom, v);
      nearest = Math.min(nearest, w);
    }
    const read = (name: string): ArrayLike<number> => this.materials.propertyOf(material, name);
    const reach = definition.grabReach?.(read, keywords, nearest) ?? Number.POSITIVE_INFINITY;
    // A box that reaches behind the viewer has no bounds on the screen.
    if (!(nearest > 0 && Number.isFinite(reach + left + right + top + bottom))) {
      bounds.fill(0, 0, 2).fill(1, 2);
      return;
    }
    bounds[0] = Math.min(bounds[0], left - reach);
    bounds[1] = Math.min(bounds[1], top - reach);
    bounds[2] = Math.max(bounds[2], right + reach);
    bounds[3] = Math.max(bounds[3], bottom + reach);
  }

  /** The rest of `target` keeps whatever it had. */
  copy(source: TransientTexture, target: TransientTexture): void {
    const { bounds, region, gpu } = this;
    const { width, height } = source.texture;
    region.x = Math.max(Math.floor(bounds[0] * width) - MARGIN_PIXELS, 0);
    region.y = Math.max(Math.floor(bounds[1] * height) - MARGIN_PIXELS, 0);
    region.width = Math.min(Math.ceil(bounds[2] * width) + MARGIN_PIXELS, width) - region.x;
    region.height = Math.min(Math.ceil(bounds[3] * height) + MARGIN_PIXELS, height) - region.y;
    if (region.width < 1 || region.height < 1) return;
    if (source.samples === 1) {
      const origin = [region.x, region.y];
      const [from, to] = [source, target].map(({ texture }) => ({ texture, origin }));
      gpu.recorder.encoder.copyTextureToTexture(from, to, [region.width, region.height]);
    } else if (region.width * region.height > width * height * MAX_SHADER_RESOLVED_SHARE) {
      copyColor(gpu, source, target);
    } else {
      this.resolve.draw(target, { source: source.view }, { viewport: region });
    }
  }
}
