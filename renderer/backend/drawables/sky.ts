import { make, ShadowCastMode, VertexAttributeType } from '../../../interprocess/protocol/index.ts';
import { NO_NODE } from '../../scene/transforms.ts';
import { GeometryHeader, HEADER_WORDS } from '../assets/geometry-header.ts';
import type { Submesh } from '../assets/mesh.ts';
import { Meshes } from '../assets/meshes.ts';
import type { Backend, Feature } from '../backend.ts';
import type { Draw, DrawList } from '../batching/draw-list.ts';
import { Drawer } from '../batching/drawer.ts';
import { DrawFlag } from '../view/view.ts';

/** Corner `i` of a cube has the signs of the bits of `i`. */
const CORNERS: number[] = Array.from({ length: 24 }, (_, at) => ((Math.floor(at / 3) >> (at % 3)) & 1 ? 1 : -1));
const FACES: readonly number[][] = [
  [0, 2, 6, 4],
  [1, 5, 7, 3],
  [0, 4, 5, 1],
  [2, 3, 7, 6],
  [0, 1, 3, 2],
  [4, 6, 7, 5],
];

/** The main space's skybox material, on a cube that the vertex shader keeps infinitely far away. */
export class Sky implements Feature {
  /** Null in a world without a sky. */
  draw: Draw | null = null;
  private readonly list: DrawList;
  private readonly geometry: number;
  private readonly submesh: Submesh;

  constructor(private readonly backend: Backend) {
    const { geometry, indices } = backend.get(Meshes);
    this.list = backend.get(Drawer).list;
    this.geometry = geometry.allocate(HEADER_WORDS + CORNERS.length).start;
    const vertices = this.geometry + HEADER_WORDS;
    geometry.write(this.geometry, new GeometryHeader().set(VertexAttributeType.Position, vertices, 3, 3).words);
    geometry.write(vertices, Float32Array.from(CORNERS));
    const triangles = Uint32Array.from(FACES.flatMap(([a, b, c, d]) => [a, b, c, a, c, d]));
    this.submesh = {
      firstIndex: indices.allocate(triangles.length).start,
      indexCount: triangles.length,
      isPoints: false,
    };
    indices.write(this.submesh.firstIndex, triangles);
  }

  sync(): void {
    const materialId = Math.max(this.backend.scene.mainSpace?.state.skyboxMaterialAssetId ?? -1, -1);
    if (materialId === (this.draw?.description.materialId ?? -1)) return;
    if (this.draw) this.list.remove(this.draw);
    this.draw = null;
    if (materialId < 0) return;
    this.draw = this.list.add({
      node: NO_NODE,
      layerNode: NO_NODE,
      geometry: this.geometry,
      submesh: this.submesh,
      bounds: make.RenderBoundingBox(),
      materialId,
      blockId: -1,
      sortingOrder: 0,
      shadowCastMode: ShadowCastMode.Off,
      flags: DrawFlag.AllContexts | DrawFlag.Sky,
    });
  }
}
