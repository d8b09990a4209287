// The venue with its guests: toon avatars, each with a mesh, blendshapes, materials and textures of its own.
import type { BlendshapeFrame, WireMesh } from '../wire-host/meshes.ts';
import { type BenchScene, type Changes, hue, randomFrom, type SceneMaterial, stripes } from './scene.ts';
import { addSkeleton, animateSkeletons, skinnedColumn } from './skeletons.ts';
import { venue } from './venue.ts';

const [GUESTS, ROW, SHAPES] = [30, 6, 300];
/** These make 50,000 vertices. */
const [SEGMENTS, RINGS] = [199, 249];
/** Clothes, skin and hair, from the bottom up. */
const PARTS = 3;
const TEXTURE_SIDE = 64;
const VARIANTS: readonly NonNullable<SceneMaterial['shader']>[] = [
  { name: 'xstoon2.0', keywords: ['NORMAL_MAP'] },
  { name: 'xstoon2.0', keywords: ['NORMAL_MAP', 'EMISSION_MAP', 'Cutout'] },
  { name: 'xstoon2.0', keywords: ['NORMAL_MAP', 'EMISSION_MAP', 'OCCLUSION_METALLIC', 'MATCAP'] },
  { name: 'xstoon2.0_outlined', keywords: ['NORMAL_MAP'] },
];

/**
 * As on a real avatar, a shape moves some hundreds of vertices, in short runs that are scattered over the face or, for one
 * in five, over the body. Those also turn their normals. On the wire every shape is dense all the same.
 */
function blendshape(index: number, normals: ArrayLike<number>, random: () => number): BlendshapeFrame {
  const vertexCount = normals.length / 3;
  const isOfBody = index % 5 === 0;
  const positions = new Float32Array(normals.length);
  const turns = isOfBody ? new Float32Array(normals.length) : undefined;
  for (let runs = 50 + random() * 400; runs > 0; runs--) {
    const end = Math.floor(vertexCount * (1 - random() * (isOfBody ? 0.99 : 0.25)));
    for (let at = 3 * (end - Math.ceil(random() * 7)); at < 3 * end; at++) {
      positions[at] = normals[at] * 0.004;
      if (turns) turns[at] = 0.05;
    }
  }
  return { positions, normals: turns };
}

function guestMesh(guest: number): WireMesh {
  const random = randomFrom(guest + 1);
  const [girth, neck] = [0.2 + (guest % 7) * 0.015, 0.72 + (guest % 5) * 0.02];
  const mesh = skinnedColumn(SEGMENTS, RINGS, (up) => girth * Math.min(1, 0.35 + 10 * Math.abs(up - neck)));
  return {
    ...mesh,
    submeshes: new Array(PARTS).fill(mesh.indices.length / PARTS),
    blendshapes: Array.from({ length: SHAPES }, (_, index) => blendshape(index, mesh.normals ?? [], random)),
  };
}

function guestMaterial(index: number): SceneMaterial {
  return {
    color: [1, 1, 1],
    shader: VARIANTS[index % VARIANTS.length],
    textures: {
      _MainTex: stripes(TEXTURE_SIDE, hue(index * 2), hue(index * 2 + 0.5)),
      _BumpMap: stripes(TEXTURE_SIDE, [0.45, 0.5, 1], [0.55, 0.5, 1], 'linear'),
      _EmissionMap: stripes(TEXTURE_SIDE, [0, 0, 0], hue(index)),
      _Ramp: stripes(2, [0.3, 0.3, 0.4], [0.6, 0.6, 0.6]),
    },
  };
}

export function party(): BenchScene {
  const place = venue();
  const { nodes, meshes, materials } = place;
  const guests = Array.from({ length: GUESTS }, (_, guest) => {
    const [material, ...moreMaterials] = Array.from(
      { length: PARTS },
      (_, part) => materials.length + guest * PARTS + part,
    );
    const row = Math.floor(guest / ROW);
    const position = [((guest % ROW) - 2.75 + (row % 2) / 2) * 1.8, 0, 3.5 + row];
    return addSkeleton(nodes, position, { mesh: meshes.length + guest, material, moreMaterials }, SHAPES);
  });
  const moved = guests.flatMap((guest) => nodes[guest].skin?.bones ?? []);
  return {
    ...place,
    description: `the venue, and ${GUESTS} different toon avatars of 50,000 vertices and ${SHAPES} blendshapes, which all move`,
    largeMeshes: guests.map((_, guest) => () => guestMesh(guest)),
    materials: [...materials, ...Array.from({ length: GUESTS * PARTS }, (_, index) => guestMaterial(index))],
    step(frame): Changes {
      animateSkeletons(nodes, guests, frame);
      return { moved: [...place.step(frame).moved, ...moved], reshaped: guests };
    },
  };
}
