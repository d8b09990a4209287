/** Babylon Lite, for scenes of rigid, opaque objects under a sun. Its space is left-handed, like ours. */
import * as lite from '@babylonjs/lite';
import { mat4, vec3 } from 'gl-matrix';
import { type BenchScene, LENS, type SceneMaterial, type SceneNode } from '../scenes/scene.ts';
import type { WireMesh } from '../wire-host/meshes.ts';
import { instancesByMesh } from './instances.ts';
import type { Engine, Page } from './page.ts';

const FRAME_MS: number = 1000 / 60;

const toLinear = (color: readonly number[]): number[] => color.slice(0, 3).map((value) => value ** 2.2);

/** What both styles share: the engine, the camera and the sun. */
async function openWorld(scene: BenchScene, { canvas }: Page): Promise<[lite.EngineContext, lite.SceneContext]> {
  const engine = await lite.createEngine(canvas, { msaaSamples: 4 });
  const world = lite.createSceneContext(engine);
  const [x, y, z] = scene.camera.position;
  world.clearColor = { r: 0, g: 0, b: 0, a: 1 };
  world.camera = Object.assign(lite.createFreeCamera({ x, y, z }, { x, y, z: z + 1 }), {
    fov: (LENS.fov * Math.PI) / 180,
    nearPlane: LENS.near,
    farPlane: LENS.far,
  });
  for (const { rotation } of scene.nodes.filter(({ light }) => light)) {
    const [right, up, forward] = vec3.transformQuat([0, 0, 0], [0, 0, 1], rotation);
    lite.addToScene(world, lite.createDirectionalLight([right, up, forward], Math.PI));
  }
  return [engine, world];
}

function materialOf(engine: lite.EngineContext, { color, smoothness = 0 }: SceneMaterial): lite.Mesh['material'] {
  const [red, green, blue] = toLinear(color);
  return lite.createPbrMaterial({
    baseColorTexture: lite.createSolidTexture2D(engine, red, green, blue),
    ormTexture: lite.createSolidTexture2D(engine, 1, 1 - smoothness, 0),
  });
}

function meshOf(engine: lite.EngineContext, { positions, normals = [], indices, uvs = [] }: WireMesh): lite.Mesh {
  const [points, directions, coordinates] = [positions, normals, uvs].map((values) => Float32Array.from(values));
  return lite.createMeshFromData(engine, 'shape', points, directions, Uint32Array.from(indices).reverse(), coordinates);
}

/** A mesh for each node. */
export const babylonPlain: Engine = async (scene, page) => {
  const [engine, world] = await openWorld(scene, page);
  const materials = scene.materials.map((material) => materialOf(engine, material));
  const originals = scene.meshes.map((mesh) => meshOf(engine, mesh));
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
    place(mesh, node);
    meshes.push(mesh);
    if (mesh) lite.addToScene(world, mesh);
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
    lite.renderFrame(engine, FRAME_MS);
  };
};

/** Thin instances of each mesh, with colour by instance. They cannot differ in roughness, so all share one. */
export const babylonInstanced: Engine = async (scene, page) => {
  const [engine, world] = await openWorld(scene, page);
  const material = materialOf(engine, { color: [1, 1, 1], smoothness: 0.3 });
  const matrix = new Float32Array(16);
  const movers: (() => void)[] = new Array(scene.nodes.length);
  for (const [meshIndex, members] of instancesByMesh(scene.nodes)) {
    const mesh = Object.assign(meshOf(engine, scene.meshes[meshIndex]), { material });
    const colors = new Float32Array(members.length * 4).fill(1);
    lite.setThinInstances(mesh, new Float32Array(members.length * 16), members.length);
    for (const [instance, index] of members.entries()) {
      const { drawn, rotation, position } = scene.nodes[index];
      colors.set(toLinear(scene.materials[drawn?.material ?? 0].color), instance * 4);
      movers[index] = () => {
        mat4.fromRotationTranslation(matrix, rotation, position);
        lite.setThinInstanceMatrix(mesh, instance, matrix as unknown as lite.Mat4);
      };
      movers[index]();
    }
    lite.setThinInstanceColors(mesh, colors);
    lite.addToScene(world, mesh);
  }
  await lite.registerScene(world);
  return ({ moved }) => {
    for (const index of moved) movers[index]();
    lite.renderFrame(engine, FRAME_MS);
  };
};
