/** What the tests of skinning and blendshapes put in a studio. */
import { quad } from '../../bench/wire-host/shapes.ts';
import { BlendshapeUpdateBatchRow, BlendshapeUpdateRow, BoneAssignmentRow } from '../../interprocess/protocol/index.ts';

export const SKINNED = 'skinnedMeshRenderersUpdate';

/** Deltas that move the quad's right edge, or its top one. */
export const widen = (by) => [0, 0, 0, 0, 0, 0, by, 0, 0, by, 0, 0];
export const heighten = (by) => [0, 0, 0, 0, by, 0, 0, by, 0, 0, 0, 0];

/** The left, right, bottom and top edges of what is white in a picture of 32 pixels, to the nearest 1/16. */
export function edgesIn(picture) {
  const places = Array.from({ length: 32 }, (_, index) => (index + 0.5) / 16 - 1);
  const covered = places.flatMap((x) => places.filter((y) => picture.at(x, y)[0] > 0.9).map((y) => [x, y]));
  const along = (axis) => covered.map((place) => place[axis]);
  return [0, 1].flatMap((axis) => [Math.min(...along(axis)) - 1 / 32, Math.max(...along(axis)) + 1 / 32]);
}

export function skinnedMeshes(studio) {
  return {
    edges: async (options = {}) => edgesIn(await studio.photo({ size: 32, ...options })),

    /** `mesh` is an id, or what differs from the quad. By default it is white from both sides, and casts shadows. */
    async addSkinned(mesh, bones = [], rootBone = -1, state = {}) {
      const { space } = studio;
      const whole = {
        mesh: typeof mesh === 'number' ? mesh : await studio.mesh({ ...quad(), ...mesh }),
        materials: [await studio.flat([1, 1, 1], { _Cull: 0 })],
        ...state,
      };
      const renderableIndex = space.addMesh(space.addTransform(), whole, SKINNED);
      space.push(SKINNED, 'boneAssignments', BoneAssignmentRow, {
        renderableIndex,
        rootBoneTransformId: rootBone,
        boneCount: bones.length,
      });
      space.pushInts(SKINNED, 'boneTransformIndexes', bones);
      return renderableIndex;
    },

    setWeights(renderableIndex, weights) {
      studio.space.push(SKINNED, 'blendshapeUpdateBatches', BlendshapeUpdateBatchRow, {
        renderableIndex,
        blendshapeUpdateCount: weights.length,
      });
      studio.space.push(
        SKINNED,
        'blendshapeUpdates',
        BlendshapeUpdateRow,
        ...weights.map((weight, blendshapeIndex) => ({ blendshapeIndex, weight })),
      );
    },
  };
}
