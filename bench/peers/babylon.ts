/** Babylon Lite, for scenes of rigid, opaque objects under a sun. Its space is left-handed, like ours. */
import * as lite from '@babylonjs/lite';
import { vec3 } from 'gl-matrix';
import { PICTURE } from '../frames/wire-subject.ts';
import type { SceneNode } from '../scenes/scene.ts';
import type { Engine } from './page.ts';

export const babylonLite: Engine = async (scene, { canvas }) => {
  const engine = await lite.createEngine(canvas, { msaaSamples: 4 });
  const world = lite.createSceneContext(engine);
  const [x, y, z] = scene.camera;
  world.clearColor = { r: 0, g: 0, b: 0, a: 1 };
  world.camera = Object.assign(lite.createFreeCamera({ x, y, z }, { x, y, z: z + 1 }), {
    fov: (PICTURE.fov * Math.PI) / 180,
    nearPlane: PICTURE.near,
    farPlane: PICTURE.far,
  });
  const materials = scene.materials.map(({ color: [red, green, blue], smoothness = 0 }) =>
    lite.createPbrMaterial({
      baseColorTexture: lite.createSolidTexture2D(engine, red ** 2.2, green ** 2.2, blue ** 2.2),
      ormTexture: lite.createSolidTexture2D(engine, 1, 1 - smoothness, 0),
    }),
  );
  const originals = scene.meshes.map(({ positions, normals = [], indices, uvs = [] }) => {
    const [points, directions, coordinates] = [positions, normals, uvs].map((values) => Float32Array.from(values));
    return lite.createMeshFromData(
      engine,
      'shape',
      points,
      directions,
      Uint32Array.from(indices).reverse(),
      coordinates,
    );
  });

  const meshes: (lite.Mesh | undefined)[] = [];
  const place = (mesh: lite.Mesh | undefined, { position, rotation }: SceneNode): void => {
    mesh?.position.set(position[0], position[1], position[2]);
    mesh?.rotationQuaternion.set(rotation[0], rotation[1], rotation[2], rotation[3]);
  };
  const add = (node: SceneNode): void => {
    const { drawn } = node;
    const mesh =
      drawn &&
      Object.assign(lite.cloneTransformNode(originals[drawn.mesh]) as lite.Mesh, {
        material: materials[drawn.material],
      });
    const direction = (): [number, number, number] => vec3.transformQuat([0, 0, 0], [0, 0, 1], node.rotation) as never;
    place(mesh, node);
    meshes.push(mesh);
    lite.addToScene(world, mesh ?? lite.createDirectionalLight(direction(), Math.PI));
  };
  scene.nodes.forEach(add);
  await lite.registerScene(world);
  return ({ removed = [], added = [], moved }) => {
    for (const index of removed) {
      lite.removeFromScene(world, meshes[index] as lite.Mesh);
      meshes[index] = meshes[meshes.length - 1];
      meshes.pop();
    }
    added.forEach(add);
    for (const index of moved) place(meshes[index], scene.nodes[index]);
    lite.renderFrame(engine, 1000 / 60);
  };
};
