import {
  BufferGeometry,
  BundleGroup,
  Color,
  Float32BufferAttribute,
  Group,
  InstancedMesh,
  Mesh,
  MeshStandardMaterial,
  Object3D,
  SRGBColorSpace,
} from 'three/webgpu';
import type { Crowd, CrowdChanges, Member } from './crowd.ts';

export interface ThreeCrowd {
  readonly root: Object3D;
  apply(changes: CrowdChanges): void;
}

/** three.js is right-handed, so Z is negated throughout. */
export function place<T extends Object3D>(object: T, { position, rotation }: Pick<Member, 'position' | 'rotation'>): T {
  object.position.set(position[0], position[1], -position[2]);
  object.quaternion.set(-rotation[0], -rotation[1], rotation[2], rotation[3]);
  return object;
}

function assetsOf(crowd: Crowd): { geometries: BufferGeometry[]; materials: MeshStandardMaterial[] } {
  const mirrored = (values: ArrayLike<number> = []): Float32BufferAttribute =>
    new Float32BufferAttribute(
      Array.from(values, (value, at) => (at % 3 === 2 ? -value : value)),
      3,
    );
  return {
    geometries: crowd.meshes.map(({ positions, normals, indices }) =>
      new BufferGeometry()
        .setAttribute('position', mirrored(positions))
        .setAttribute('normal', mirrored(normals))
        .setIndex(Array.from(indices).reverse()),
    ),
    materials: crowd.materials.map(({ color: [red, green, blue], smoothness }) => {
      const color = new Color().setRGB(red, green, blue, SRGBColorSpace);
      return new MeshStandardMaterial({ color, roughness: 1 - smoothness });
    }),
  };
}

/** A mesh for each object, as most programs have it. */
function plainMeshes(crowd: Crowd): ThreeCrowd {
  const { geometries, materials } = assetsOf(crowd);
  const root = new Group();
  const meshes: Mesh[] = [];
  const add = (member: Member): void => {
    meshes.push(place(new Mesh(geometries[member.mesh], materials[member.material]), member));
    root.add(meshes[meshes.length - 1]);
  };
  crowd.members.forEach(add);
  return {
    root,
    apply: ({ removed, added, moved }) => {
      for (const index of removed) {
        root.remove(meshes[index]);
        meshes[index] = meshes[meshes.length - 1];
        meshes.pop();
      }
      added.forEach(add);
      for (const index of moved) place(meshes[index], crowd.members[index]);
    },
  };
}

/** An instanced mesh for each pair of mesh and material, in a render bundle. It culls nothing, and cannot churn. */
function instancedByHand(crowd: Crowd): ThreeCrowd {
  const { geometries, materials } = assetsOf(crowd);
  const root = new BundleGroup();
  const pairs = new Map<string, Member[]>();
  for (const member of crowd.members) {
    const key = `${member.mesh} ${member.material}`;
    pairs.set(key, [...(pairs.get(key) ?? []), member]);
  }
  const scratch = new Object3D();
  const writers = new Map<Member, () => void>();
  for (const members of pairs.values()) {
    const mesh = new InstancedMesh(geometries[members[0].mesh], materials[members[0].material], members.length);
    mesh.frustumCulled = false;
    mesh.matrixAutoUpdate = false;
    root.add(mesh);
    members.forEach((member, instance) => {
      writers.set(member, () => {
        place(scratch, member).updateMatrix();
        mesh.setMatrixAt(instance, scratch.matrix);
        mesh.instanceMatrix.needsUpdate = true;
      });
    });
  }
  for (const write of writers.values()) write();
  return {
    root,
    apply: ({ moved }) => {
      for (const index of moved) writers.get(crowd.members[index])?.();
    },
  };
}

export const THREE_CROWDS = { plain: plainMeshes, instanced: instancedByHand } as const;
