import { mat4 } from 'gl-matrix';
import { describe, expect, it } from 'vitest';
import { quad } from '../../bench/wire-host/shapes.ts';
import {
  BlendshapeUpdateBatchRow,
  BlendshapeUpdateRow,
  BoneAssignmentRow,
  make,
  SkinnedMeshRealtimeBoundsUpdateRow,
  SkinWeightMode,
} from '../../interprocess/protocol/index.ts';
import { useStudio } from '../support/studio.ts';

const studio = useStudio();
const SKINNED = 'skinnedMeshRenderersUpdate';

/** The left, right, bottom and top edges of what is drawn, to the nearest 1/16. */
async function edges() {
  const picture = await studio.photo({ size: 32 });
  const places = Array.from({ length: 32 }, (_, index) => (index + 0.5) / 16 - 1);
  const covered = places.flatMap((x) => places.filter((y) => picture.at(x, y)[0] > 0.9).map((y) => [x, y]));
  const along = (axis) => covered.map((place) => place[axis]);
  return [0, 1].flatMap((axis) => [Math.min(...along(axis)) - 1 / 32, Math.max(...along(axis)) + 1 / 32]);
}

async function addSkinned(mesh, bones = [], rootBone = -1) {
  const { space } = studio;
  const state = { mesh: await studio.mesh({ ...quad(), ...mesh }), materials: [await studio.flat([1, 1, 1])] };
  const renderableIndex = space.addMesh(space.addTransform(), state, SKINNED);
  space.push(SKINNED, 'boneAssignments', BoneAssignmentRow, {
    renderableIndex,
    rootBoneTransformId: rootBone,
    boneCount: bones.length,
  });
  space.pushInts(SKINNED, 'boneTransformIndexes', bones);
  return renderableIndex;
}

function setWeights(renderableIndex, weights) {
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
}

/** The quad's left edge follows bone 0; its right edge three parts bone 1 and one part bone 0. Bone 1 rests at x = 0.5. */
const right = [
  [1, 0.75],
  [0, 0.25],
];
const TWO_BONES = {
  weights: [[[0, 1]], [[0, 1]], right, right],
  bindPoses: [mat4.create(), mat4.fromTranslation(mat4.create(), [-0.5, 0, 0])],
};
/** Deltas that move the quad's right edge, or its top one. */
const widen = (by) => [0, 0, 0, 0, 0, 0, by, 0, 0, by, 0, 0];
const heighten = (by) => [0, 0, 0, 0, by, 0, 0, by, 0, 0, 0, 0];

describe('skinning', () => {
  it('blends bones by weight, whichever is the root, and follows them', async () => {
    const bones = [studio.space.addTransform(), studio.space.addTransform({ position: [0.5, 0, 0] })];
    await addSkinned(TWO_BONES, bones, bones[1]);
    expect(await edges()).toEqual([-0.5, 0.5, -0.5, 0.5]);
    studio.space.setPose(bones[1], { position: [1, 0, 0] });
    expect(await edges()).toEqual([-0.5, 0.875, -0.5, 0.5]);

    studio.host.send(make.QualityConfig({ skinWeightMode: SkinWeightMode.OneBone }));
    expect(await edges()).toEqual([-0.5, 1, -0.5, 0.5]);
    studio.host.send(make.QualityConfig({ skinWeightMode: SkinWeightMode.Unlimited }));
  });

  it('writes world bounds back when asked', async () => {
    const bones = [
      studio.space.addTransform({ position: [10, 2, 0] }),
      studio.space.addTransform({ position: [10.5, 2, 0] }),
    ];
    const renderableIndex = await addSkinned(TWO_BONES, bones, bones[0]);
    const update = studio.space.takeUpdate();
    const row = new SkinnedMeshRealtimeBoundsUpdateRow();
    row.renderableIndex = renderableIndex;
    const descriptor = studio.host.heap.store(row.view);
    update[SKINNED].realtimeBoundsUpdates = descriptor;
    await studio.host.submit({ renderSpaces: [update] });
    const { computedGlobalBounds } = studio.host.heap.rows(SkinnedMeshRealtimeBoundsUpdateRow, descriptor);
    expect(computedGlobalBounds).toEqual({ center: { x: 10, y: 2, z: 0 }, extents: { x: 0.5, y: 0.5, z: 0 } });
  });
});

describe('blendshapes', () => {
  it('add up by weight, before the bones', async () => {
    const bone = studio.space.addTransform({ scale: [0.5, 1, 1] });
    const skin = { weights: Array(4).fill([[0, 1]]), bindPoses: [mat4.create()] };
    const index = await addSkinned({ ...skin, blendshapes: [{ positions: widen(1) }, { positions: heighten(0.5) }] }, [
      bone,
    ]);
    setWeights(index, [0.5, -1]);
    expect(await edges()).toEqual([-0.25, 0.5, -0.5, 0]);
  });

  it('pass through the frames of one shape', async () => {
    const blendshapes = [
      { shape: 0, weight: 0.5, positions: widen(0.5) },
      { shape: 0, weight: 1, positions: heighten(0.5) },
    ];
    const index = await addSkinned({ blendshapes });
    setWeights(index, [0.25]);
    expect(await edges()).toEqual([-0.5, 0.75, -0.5, 0.5]);
    setWeights(index, [0.875]);
    expect(await edges()).toEqual([-0.5, 0.625, -0.5, 0.875]);
  });

  it('keep two renderers of one mesh apart', async () => {
    const { space } = studio;
    const state = {
      mesh: await studio.mesh({ ...quad(), blendshapes: [{ positions: heighten(0.5) }] }),
      materials: [await studio.flat([1, 1, 1])],
    };
    for (const [x, weight] of [
      [-0.5, 1],
      [0.5, -1],
    ])
      setWeights(space.addMesh(space.addTransform({ position: [x, 0, 0] }), state, SKINNED), [weight]);
    const picture = await studio.photo();
    expect([picture.at(-0.5, 0.9)[0], picture.at(0.5, 0.1)[0], picture.at(0.5, -0.1)[0]]).toEqual([1, 0, 1]);
  });
});
