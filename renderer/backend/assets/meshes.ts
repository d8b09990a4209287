import { type MeshUploadData, make } from '../../../interprocess/protocol/index.ts';
import type { CommandHandlers, Steps } from '../../host-link.ts';
import type { Backend, Feature } from '../backend.ts';
import { BufferPool } from '../gpu/buffers.ts';
import { Watchers } from '../watchers.ts';
import { MESH_PARTS, type Mesh, type MeshPools } from './mesh.ts';
import { MeshUpload } from './mesh-upload.ts';

/** Every mesh, in three pooled buffers. Shaders fetch vertices themselves, so no draw binds a vertex buffer. */
export class Meshes implements Feature {
  readonly geometry: BufferPool;
  readonly indices: BufferPool;
  readonly blendshapes: BufferPool;
  readonly watchers = new Watchers();
  /** For mesh renderers, which come and go too fast to be `watchers`. */
  onReplaced: (assetId: number) => void = () => {};
  private readonly pools: MeshPools;
  private readonly byId = new Map<number, Mesh>();

  constructor(private readonly backend: Backend) {
    this.geometry = new BufferPool(backend.gpu, 'geometry pool');
    this.indices = new BufferPool(backend.gpu, 'index pool', GPUBufferUsage.INDEX);
    this.blendshapes = new BufferPool(backend.gpu, 'blendshape pool');
    this.pools = { indices: this.indices, vertices: this.geometry, skin: this.geometry, blendshapes: this.blendshapes };
  }

  readonly commands: CommandHandlers = {
    MeshUploadData: (data) => {
      const { assetId } = data;
      let instanceChanged = false;
      this.backend.host.enqueue({
        asset: `mesh ${assetId}`,
        isUrgent: data.highPriority,
        work: () => {
          instanceChanged = !this.byId.has(assetId);
          return this.upload(data);
        },
        reply: () => make.MeshUploadResult({ assetId, instanceChanged }),
      });
    },
    MeshUnload: ({ assetId }) =>
      this.backend.host.enqueue({ asset: `mesh ${assetId}`, isUrgent: true, work: () => this.replace(assetId, null) }),
  };

  get(assetId: number): Mesh | undefined {
    return this.byId.get(assetId);
  }

  /** A mesh that fails to upload leaves the previous one in place. */
  private *upload(data: MeshUploadData): Steps {
    const upload = new MeshUpload(this.pools, data, this.backend.host.memory.bytes(data.buffer));
    try {
      this.replace(data.assetId, yield* upload.run(this.byId.get(data.assetId)));
    } catch (error) {
      this.free(upload.ranges);
      throw error;
    }
  }

  private replace(assetId: number, mesh: Mesh | null): void {
    const old = this.byId.get(assetId);
    if (old) this.free(old.ranges, mesh?.ranges);
    if (mesh) this.byId.set(assetId, mesh);
    else this.byId.delete(assetId);
    this.watchers.notify(assetId);
    this.onReplaced(assetId);
  }

  private free(ranges: Mesh['ranges'], kept?: Mesh['ranges']): void {
    for (const part of MESH_PARTS) {
      if (ranges[part] === kept?.[part]) continue;
      for (const range of ranges[part]) this.pools[part].free(range);
    }
  }
}
