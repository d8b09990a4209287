import { mat4 } from 'gl-matrix';
import { describe, expect, it } from 'vitest';
import { quad } from '../../bench/wire-host/shapes.ts';
import { make, SkinnedMeshRealtimeBoundsUpdateRow, SkinWeightMode } from '../../interprocess/protocol/index.ts';
import { expectColor, turn, useStudio } from '../support/studio.ts';
import { heighten, SKINNED, skinnedMeshes, widen } from './skinned-meshes.ts';

const studio = useStudio();
const { edges, addSkinned, setWeights } = skinnedMeshes(studio);

/** The quad's left edge follows bone 0; its right edge three parts bone 1 and one part bone 0. Bone 1 rests at x = 0.5. */
const right = [
  [1, 0.75],
  [0, 0.25],
];
const TWO_BONES = {
  weights: [[[0, 1]], [[0, 1]], right, right],
  bindPoses: [mat4.create(), mat4.fromTranslation(mat4.create(), [-0.5, 0, 0])],
};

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

  it('applies a bind pose, then a bone, under a root that is turned, stretched and far away', async () => {
    const { space } = studio;
    const root = space.addTransform({ position: [500, 0, 0], rotation: turn(10, 20, 30), scale: [2, -3, 0.5] });
    const bone = space.addTransform({ position: [500.25, 0, 0], rotation: turn(0, 0, 90) });
    // The quad becomes 0 to 1 by -0.25 to 0.25, and the bone turns that +X to +Y.
    const bindPose = mat4.fromRotationTranslationScale(mat4.create(), turn(0), [0.5, 0, 0], [1, 0.5, 1]);
    await addSkinned({ weights: Array(4).fill([[0, 1]]), bindPoses: [bindPose] }, [bone], root);
    expect(await edges({ position: [500, 0, -5] })).toEqual([0, 0.5, 0, 1]);
  });

  it('leaves the vertices of a missing bone where the mesh has them', async () => {
    const bone = studio.space.addTransform({ position: [-0.25, 0, 0] });
    await addSkinned({ ...TWO_BONES, weights: [[[0, 1]], [[0, 1]], [[1, 1]], [[1, 1]]] }, [bone, -1], bone);
    expect(await edges()).toEqual([-0.75, 0.5, -0.5, 0.5]);
  });

  it('bounds the vertices of a missing bone, however far the other bones go', async () => {
    const bone = studio.space.addTransform({ position: [-20, 0, 0] });
    await addSkinned({ ...TWO_BONES, weights: [[[0, 1]], [[0, 1]], [[1, 1]], [[1, 1]]] }, [bone], bone);
    expect(await edges()).toEqual([-1, 0.5, -0.5, 0.5]);
  });

  it('bounds what a blendshape moves, through a bind pose that enlarges it', async () => {
    const bindPoses = [mat4.fromScaling(mat4.create(), [10, 1, 1])];
    const blendshapes = [{ positions: widen(2) }];
    const mesh = { weights: Array(4).fill([[0, 1]]), bindPoses, blendshapes };
    setWeights(await addSkinned(mesh, [studio.space.addTransform()]), [1]);
    expect(await edges({ position: [25, 0, -5] })).toEqual([-1, 0, -0.5, 0.5]);
  });

  it('moves vertices without weights with the first bone, and bounds them', async () => {
    const bones = [studio.space.addTransform({ position: [20, 0, 0] }), studio.space.addTransform()];
    const positions = [...quad().positions, 0, 0, 0];
    const mesh = { positions, normals: undefined, tangents: undefined, uvs: undefined };
    await addSkinned({ ...mesh, ...TWO_BONES, weights: [[], [], [], [], [[1, 1]]] }, bones);
    expect(await edges({ position: [20, 0, -5] })).toEqual([-0.5, 0.5, -0.5, 0.5]);
  });

  it('keeps the UVs and colours of the mesh', async () => {
    const colors = Array(4).fill([0, 1, 0, 1]).flat();
    const mesh = await studio.mesh({ ...quad(), ...TWO_BONES, colors, moreUvs: [Array(4).fill([0.25, 0.75]).flat()] });
    const bones = [studio.space.addTransform(), studio.space.addTransform({ position: [0.5, 0, 0] })];
    const shown = async (keyword) => {
      const materials = [await studio.material('debug', [keyword])];
      const index = await addSkinned(mesh, bones, -1, { materials });
      const picture = await studio.photo({ size: 65 });
      studio.space.remove(SKINNED, index);
      await studio.frame();
      return picture.at(0, 0);
    };
    expectColor(await shown('_UV0'), [0.5, 0.5, 0]);
    expectColor(await shown('_UV1'), [0.25, 0.75, 0]);
    expectColor(await shown('_COLOR'), [0, 1, 0]);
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

  it('add to normals and tangents, and return to the mesh at weight 0', async () => {
    const each = (delta) => Array(4).fill(delta).flat();
    const still = each([0, 0, 0]);
    const blendshapes = [
      { positions: still, normals: each([0.5, 0, 2]) },
      { positions: still, normals: each([0, 0.25, 0]), tangents: each([-0.5, 0.5, 1]) },
    ];
    const mesh = await studio.mesh({ ...quad(), blendshapes });
    const halved = { _Scale: [0.5, 0.5, 0.5, 0], _Offset: [0.5, 0.5, 0.5, 0] };
    const shown = (vector) => vector.map((value) => value / 2 + 0.5);
    // The quad's normal is -Z, and its tangent +X.
    for (const [keyword, blended, plain] of [
      ['_NORMAL', [0.5, 0.125, 1], [0, 0, -1]],
      ['_TANGENT', [0.75, 0.25, 0.5], [1, 0, 0]],
    ]) {
      const index = await addSkinned(mesh, [], -1, {
        materials: [await studio.material('debug', [keyword], halved)],
      });
      setWeights(index, [1, 0.5]);
      expectColor((await studio.photo()).at(0, 0), shown(blended), 0.001);
      setWeights(index, [0, 0]);
      expectColor((await studio.photo()).at(0, 0), shown(plain), 0.001);
      studio.space.remove(SKINNED, index);
      await studio.frame();
    }
  });

  it('keep a small shape exact beside a huge one, and pass over what is not finite', async () => {
    const spoilt = [Number.NaN, 0, 0, Number.POSITIVE_INFINITY, 0, 0, ...widen(0.125).slice(6)];
    const blendshapes = [widen(1000), widen(-1000), heighten(0.25), spoilt, widen(1)].map((positions) => ({
      positions,
    }));
    setWeights(await addSkinned({ blendshapes }), [100, 100, 1, 1, Number.NaN]);
    expect(await edges()).toEqual([-0.5, 0.625, -0.5, 0.75]);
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
