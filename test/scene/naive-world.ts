import fc from 'fast-check';
import { mat4 } from 'gl-matrix';
import * as P from '../../interprocess/protocol/index.ts';

const { make } = P;
const edit = fc.record({
  op: fc.constantFrom('add', 'add', 'remove', 'reparent', 'move', 'attach', 'attach', 'detach', 'point', 'point'),
  space: fc.nat(1),
  kind: fc.constantFrom('mesh', 'mesh', 'skinned', 'camera', 'portal', 'lod', 'material', 'transform'),
  a: fc.nat(1000),
  b: fc.nat(1000),
});
/** Frames, each a list of edits to two spaces. */
export const histories = fc.array(fc.array(edit, { maxLength: 40, size: 'max' }), { minLength: 1, maxLength: 10 });

const pick = (list, number) => list[number % list.length];

function swapRemove(list, number) {
  const index = number % list.length;
  list[index].gone = true;
  list[index] = list.at(-1);
  list.pop();
  return index;
}

/** A space made of plain objects that point at one another, and the updates that a host would send for it. */
export class NaiveSpace {
  transforms = [];
  lists = { mesh: [], skinned: [], camera: [], portal: [], lod: [], material: [], transform: [] };
  nextTag = 1;

  constructor(id) {
    this.id = id;
  }

  worldMatrix({ pose: { position: p, rotation: r, scale: s }, parent }) {
    const local = mat4.fromRotationTranslationScale([], [r.x, r.y, r.z, r.w], [p.x, p.y, p.z], [s.x, s.y, s.z]);
    return parent && !parent.gone ? mat4.multiply([], this.worldMatrix(parent), local) : local;
  }

  /** Applies the edits in the protocol's order, and returns the `RenderSpaceUpdate` fields that describe them. */
  update(allEdits, memory) {
    const of = (op) => allEdits.filter((edit) => edit.space === this.id && edit.op === op);
    return { id: this.id, transformsUpdate: this.updateTransforms(of, memory), ...this.updateRenderables(of, memory) };
  }

  updateTransforms(of, memory) {
    const { transforms } = this;
    const removals = of('remove').flatMap(({ a }) => (transforms.length > 0 ? [swapRemove(transforms, a)] : []));
    const moved = new Set();
    const place = (transform, { a, b }) => {
      const [sin, cos, scale] = [Math.sin(b), Math.cos(b), 1 + (a % 3) / 8];
      transform.pose = {
        position: { x: (a % 7) - 3, y: b % 5, z: 1 },
        scale: { x: a % 5 ? scale : -scale, y: 1, z: 1 },
        rotation: a % 2 ? { x: sin, y: 0, z: 0, w: cos } : { x: 0, y: sin, z: 0, w: cos },
      };
      moved.add(transform);
      return transform;
    };
    for (const edit of of('add')) transforms.push(place({ parent: null }, edit));
    if (transforms.length === 0) transforms.push(place({ parent: null }, { a: 1, b: 1 }));
    const reparented = new Set();
    for (const { a, b } of of('reparent')) {
      const [child, parent] = [pick(transforms, a), pick(transforms, b)];
      let above = parent;
      while (above && !above.gone && above !== child) above = above.parent;
      if (above === child) continue;
      child.parent = parent;
      reparented.add(child);
    }
    for (const edit of of('move')) place(pick(transforms, edit.a), edit);
    const id = (transform) => transforms.indexOf(transform);
    return make.TransformsUpdate({
      targetTransformCount: transforms.length,
      removals: memory.ints(removals),
      parentUpdates: memory.put(
        P.TransformParentUpdateRow,
        [...reparented].map((child) => ({ transformId: id(child), newParentId: id(child.parent) })),
      ),
      poseUpdates: memory.put(
        P.TransformPoseUpdateRow,
        [...moved].map((transform) => ({ transformId: id(transform), pose: transform.pose })),
      ),
    });
  }

  updateRenderables(of, memory) {
    const { transforms, lists } = this;
    /** `aim` makes an item point at something, and returns its row. */
    const part = (kind, rowClass, aim) => {
      const list = lists[kind];
      const mine = (op) => of(op).filter((edit) => edit.kind === kind);
      const removals = mine('detach').flatMap(({ a }) => (list.length > 0 ? [swapRemove(list, a)] : []));
      const aimed = list.length > 0 ? mine('point').map(({ a, b }) => [a % list.length, b]) : [];
      const additions = mine('attach').map(({ a, b }) => {
        aimed.push([
          list.push({ transform: pick(transforms, a), tag: this.nextTag++, nodes: [], renderers: [] }) - 1,
          b,
        ]);
        return a % transforms.length;
      });
      const rows = aimed.map(([renderableIndex, b]) => ({ renderableIndex, ...aim(list[renderableIndex], b) }));
      return {
        removals: memory.ints(removals),
        additions: memory.ints(additions),
        states: memory.put(rowClass, rows),
        rows,
      };
    };
    const aimAtNodes = (item, b, ids) => {
      item.nodes = [pick(transforms, b), pick(transforms, b * 7)];
      ids.push(...item.nodes.map((transform) => transforms.indexOf(transform)));
    };
    const aimAtRenderer = (item, kind, b) => {
      item.renderers = lists[kind].length > 0 ? [pick(lists[kind], b)] : [];
      return lists[kind].indexOf(item.renderers[0]);
    };
    const aimAtEither = (item, b) =>
      P.packedMeshRenderer.pack(b % 2, aimAtRenderer(item, b % 2 ? 'skinned' : 'mesh', b >> 1));
    const [bones, seen, skins, levels, members] = [[], [], [], [], []];
    const mesh = part('mesh', P.MeshRendererStateRow, ({ tag }) => ({ meshAssetId: tag, materialCount: -1 }));
    const skinned = part('skinned', P.MeshRendererStateRow, (item, b) => {
      aimAtNodes(item, b, bones);
      return { meshAssetId: item.tag, materialCount: -1 };
    });
    const camera = part('camera', P.CameraStateRow, (item, b) => {
      aimAtNodes(item, b, seen);
      return { selectiveRenderCount: 1, excludeRenderCount: 1 };
    });
    const portal = part('portal', P.CameraPortalStateRow, (item, b) => ({
      meshRendererIndex: aimAtRenderer(item, 'mesh', b),
    }));
    const transform = part('transform', P.RenderTransformOverrideStateRow, (item, b) => {
      skins.push(aimAtRenderer(item, 'skinned', b));
      return { skinnedMeshRendererCount: 1 };
    });
    const material = part('material', P.RenderMaterialOverrideStateRow, (item, b) => ({
      packedMeshRendererIndex: aimAtEither(item, b),
    }));
    const lod = part('lod', P.LODGroupStateRow, (item, b) => {
      levels.push({ rendererCount: 1 });
      members.push(aimAtEither(item, b));
      return { lodCount: 1 };
    });
    const assignments = skinned.rows.map(({ renderableIndex }) => ({
      renderableIndex,
      rootBoneTransformId: -1,
      boneCount: 2,
    }));
    return {
      meshRenderersUpdate: make.MeshRenderablesUpdate({ ...mesh, meshStates: mesh.states }),
      skinnedMeshRenderersUpdate: make.SkinnedMeshRenderablesUpdate({
        ...skinned,
        meshStates: skinned.states,
        boneAssignments: memory.put(P.BoneAssignmentRow, assignments),
        boneTransformIndexes: memory.ints(bones),
      }),
      camerasUpdate: { ...camera, transformIds: memory.ints(seen) },
      cameraPortalsUpdate: portal,
      renderTransformOverridesUpdate: { ...transform, skinnedMeshRenderersIndexes: memory.ints(skins) },
      renderMaterialOverridesUpdate: make.RenderMaterialOverridesUpdate(material),
      lodGroupUpdate: {
        ...lod,
        lodStates: memory.put(P.LODStateRow, levels),
        packedMeshRendererIds: memory.ints(members),
      },
    };
  }
}
