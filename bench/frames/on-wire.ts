/** Sends a benchmark scene to a renderer, as a host would. */
import {
  BlendshapeUpdateBatchRow,
  BlendshapeUpdateRow,
  BoneAssignmentRow,
  CameraPortalStateRow,
  LightType,
  make,
  ShadowType,
  SkinnedMeshRealtimeBoundsUpdateRow,
  TextureFilterMode,
} from '../../interprocess/protocol/index.ts';
import { AMBIENT, type Arrival, type BenchScene, type SceneNode, SPOT_DEGREES } from '../scenes/scene.ts';
import { updateMaterials } from '../wire-host/materials.ts';
import { packMesh, uploadPackedMesh } from '../wire-host/meshes.ts';
import { toTransform, type WireSpace } from '../wire-host/space.ts';
import { uploadTexture } from '../wire-host/textures.ts';
import type { WireHost } from '../wire-host/wire-host.ts';
import { LIT, MIRROR_TEXTURE, uploadAssets } from './wire-assets.ts';
import type { WireScene } from './wire-subject.ts';

const SKINNED = 'skinnedMeshRenderersUpdate';
/** The constant term of ambient light's spherical harmonics is this many times the light. */
const SH_CONSTANT = 3.5;

export function onWire(scene: BenchScene): WireScene {
  return async (host, space) => {
    const { nodes } = scene;
    const firstFreeId = await uploadAssets(host, scene);
    const ambient = AMBIENT * SH_CONSTANT;
    space.header.ambientLight = make.RenderSH2({ sh0: { x: ambient, y: ambient, z: ambient } });
    space.header.rootTransform = toTransform(scene.camera);
    const skins = new Map(nodes.map((node, index) => [index, addNode(space, node, scene)]));
    const firstDrawn = nodes.findIndex(({ drawn }) => drawn);
    const arrivals = new Arrivals(host, space, firstFreeId);
    return (frame) => {
      const { removed = [], added = [], moved, reshaped = [], arrival } = scene.step(frame);
      for (const index of removed) {
        space.removeTransform(index);
        space.remove('meshRenderersUpdate', index - firstDrawn);
      }
      for (const node of added) addNode(space, node, scene);
      for (const index of moved) space.setPose(index, nodes[index]);
      for (const index of reshaped) skins.get(index)?.();
      if (arrival) arrivals.add(arrival);
      arrivals.check();
      space.header.rootTransform = toTransform(scene.camera);
    };
  };
}

/** For a skin, returns what sends the weights that have changed. */
function addNode(space: WireSpace, node: SceneNode, { materials }: BenchScene): (() => void) | undefined {
  const { drawn, skin, light } = node;
  const transform = space.addTransform(node, node.parent);
  if (light) {
    const [x, y, z] = light.color;
    space.addLight(transform, {
      type: LightType[light.type],
      color: { x, y, z, w: 1 },
      range: light.range,
      spotAngle: SPOT_DEGREES,
      ...(light.castsShadows && {
        shadowType: ShadowType.Soft,
        shadowNearPlane: 0.2,
        shadowBias: 0.1,
        shadowNormalBias: 0.5,
      }),
    });
  }
  if (!drawn) return undefined;
  const state = {
    mesh: drawn.mesh,
    materials: [drawn.material, ...(drawn.moreMaterials ?? [])],
    sortingOrder: drawn.order,
  };
  const renderableIndex = space.addMesh(transform, state, skin && SKINNED);
  if (materials[drawn.material].isMirror) {
    space.push('cameraPortalsUpdate', 'states', CameraPortalStateRow, {
      renderableIndex: space.add('cameraPortalsUpdate', transform),
      meshRendererIndex: renderableIndex,
      renderTextureId: MIRROR_TEXTURE,
      planeNormal: { x: 0, y: 0, z: -1 },
      planeOffset: 0.001,
    });
  }
  if (!skin) return undefined;
  space.push(SKINNED, 'boneAssignments', BoneAssignmentRow, {
    renderableIndex,
    rootBoneTransformId: -1,
    boneCount: skin.bones.length,
  });
  space.pushInts(SKINNED, 'boneTransformIndexes', skin.bones);
  space.push(SKINNED, 'realtimeBoundsUpdates', SkinnedMeshRealtimeBoundsUpdateRow, { renderableIndex });
  let sent = [...skin.weights];
  return () => {
    const rows = skin.weights.flatMap((weight, blendshapeIndex) =>
      weight === sent[blendshapeIndex] ? [] : { blendshapeIndex, weight },
    );
    sent = [...skin.weights];
    space.push(SKINNED, 'blendshapeUpdateBatches', BlendshapeUpdateBatchRow, {
      renderableIndex,
      blendshapeUpdateCount: rows.length,
    });
    space.push(SKINNED, 'blendshapeUpdates', BlendshapeUpdateRow, ...rows);
  };
}

class Arrivals {
  private packed: ReturnType<typeof packMesh> | undefined;
  private underWay = 0;
  private failure: unknown;

  constructor(
    private readonly host: WireHost,
    private readonly space: WireSpace,
    private nextId: number,
  ) {}

  add(arrival: Arrival): void {
    this.underWay++;
    this.load(arrival, this.nextId++).then(
      () => this.underWay--,
      (error) => {
        this.failure = error;
      },
    );
  }

  /** A renderer that left its uploads for later would look smoother than it is. */
  check(): void {
    if (this.failure) throw this.failure;
    if (this.underWay > 20) throw new Error('the renderer has fallen 20 objects behind the assets that arrive');
  }

  private async load({ position, mesh, texture }: Arrival, id: number): Promise<void> {
    const { host, space } = this;
    this.packed ??= packMesh(0, mesh);
    const [packedId] = await Promise.all([
      uploadTexture(host, id, { ...texture, sampler: { filterMode: TextureFilterMode.Bilinear } }),
      uploadPackedMesh(host, id, this.packed),
    ]);
    await updateMaterials(host, [{ id, shader: LIT, properties: { _MainTex: { texture: packedId }, _Glossiness: 0 } }]);
    space.addMesh(space.addTransform({ position }), { mesh: id, materials: [id] });
  }
}
