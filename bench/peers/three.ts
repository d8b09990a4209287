import { ClusteredLighting } from 'three/addons/lighting/ClusteredLighting.js';
import { attribute } from 'three/tsl';
import * as three from 'three/webgpu';
import { AMBIENT, type Arrival, type BenchScene, type Changes, LENS, nodeAt, type SceneNode } from '../scenes/scene.ts';
import { instancesByMesh } from './instances.ts';
import type { Engine, Page } from './page.ts';
import { colorOf, geometryOf, lightOf, materialOf, place } from './three-parts.ts';

/** What both styles share: the renderer, the camera and the assets. */
class Stage {
  readonly root = new three.Scene().add(new three.AmbientLight(0xffffff, AMBIENT * Math.PI));
  readonly geometries: three.BufferGeometry[];
  readonly materials: three.Material[];
  readonly renderer: three.WebGPURenderer;
  private readonly camera: three.PerspectiveCamera;
  private readonly hasShadows: boolean;

  constructor(
    private readonly scene: BenchScene,
    { canvas, device }: Page,
  ) {
    this.camera = new three.PerspectiveCamera(LENS.fov, canvas.width / canvas.height, LENS.near, LENS.far);
    this.geometries = scene.meshes.map(geometryOf);
    this.materials = scene.materials.map(materialOf);
    this.hasShadows = scene.nodes.some(({ light }) => light?.castsShadows);
    const stencil = scene.materials.some((material) => material.stencil);
    this.renderer = new three.WebGPURenderer({ canvas, device, antialias: true, stencil });
    this.renderer.shadowMap.enabled = this.hasShadows;
    if (scene.nodes.some(({ light }) => light?.type === 'Point')) this.renderer.lighting = new ClusteredLighting();
  }

  shadowed<T extends three.Object3D>(object: T): T {
    object.castShadow = object.receiveShadow = this.hasShadows;
    return object;
  }

  objectFor({ drawn, skin, light }: SceneNode): three.Object3D {
    if (!drawn) return light ? lightOf(light) : new three.Bone();
    const mesh = new (skin ? three.SkinnedMesh : three.Mesh)(
      this.geometries[drawn.mesh],
      this.materials[drawn.material],
    );
    mesh.renderOrder = drawn.order ?? 0;
    if (skin) mesh.morphTargetInfluences = skin.weights;
    return this.shadowed(mesh);
  }

  draw(): void {
    this.renderer.render(this.root, place(this.camera, this.scene.camera));
  }
}

/** An object for each node, as most programs have it. */
export const threePlain: Engine = async (scene, page) => {
  const stage = new Stage(scene, page);
  const objects: three.Object3D[] = [];
  const add = (node: SceneNode): void => {
    const object = place(stage.objectFor(node), node);
    (node.parent === undefined ? stage.root : objects[node.parent]).add(object);
    objects.push(object);
  };
  scene.nodes.forEach(add);
  stage.root.updateMatrixWorld();
  for (const [index, { skin }] of scene.nodes.entries()) {
    if (skin)
      (objects[index] as three.SkinnedMesh).bind(
        new three.Skeleton(skin.bones.map((bone) => objects[bone] as three.Bone)),
      );
  }
  let arriving: three.BufferGeometry | undefined;
  const receive = ({ position, mesh, texture: { data, width, height } }: Arrival): void => {
    // Converted once, as the other subject's mesh is packed once.
    arriving ??= geometryOf(mesh);
    const map = Object.assign(new three.DataTexture(data, width, height), {
      colorSpace: three.SRGBColorSpace,
      needsUpdate: true,
    });
    stage.root.add(place(new three.Mesh(arriving.clone(), new three.MeshStandardMaterial({ map })), nodeAt(position)));
  };
  await stage.renderer.init();
  return ({ removed = [], added = [], moved, arrival }: Changes) => {
    for (const index of removed) {
      objects[index].removeFromParent();
      objects[index] = objects[objects.length - 1];
      objects.pop();
    }
    added.forEach(add);
    for (const index of moved) place(objects[index], scene.nodes[index]);
    if (arrival) receive(arrival);
    stage.draw();
  };
};

/** One `InstancedMesh` for each mesh, with colour and roughness by instance, in a render bundle. It culls nothing. */
export const threeInstanced: Engine = async (scene, page) => {
  const stage = new Stage(scene, page);
  const material = new three.MeshStandardNodeMaterial();
  material.roughnessNode = attribute('roughness', 'float');
  const scratch = new three.Object3D();
  const movers: (() => void)[] = new Array(scene.nodes.length);
  // A static bundle, which is the default, promises that nothing in it changes.
  const bundle = Object.assign(new three.BundleGroup(), { static: false });
  stage.root.add(bundle);
  for (const [index, node] of scene.nodes.entries()) {
    if (node.drawn) continue;
    const object = stage.objectFor(node);
    stage.root.add(object);
    movers[index] = () => place(object, node);
  }
  for (const [meshIndex, members] of instancesByMesh(scene.nodes)) {
    const roughness = new three.InstancedBufferAttribute(new Float32Array(members.length), 1);
    const geometry = stage.geometries[meshIndex].setAttribute('roughness', roughness);
    const mesh = stage.shadowed(new three.InstancedMesh(geometry, material, members.length));
    mesh.frustumCulled = mesh.matrixAutoUpdate = false;
    bundle.add(mesh);
    for (const [instance, index] of members.entries()) {
      const node = scene.nodes[index];
      const { color, smoothness = 0 } = scene.materials[node.drawn?.material ?? 0];
      mesh.setColorAt(instance, colorOf(color));
      roughness.setX(instance, 1 - smoothness);
      movers[index] = () => {
        place(scratch, node).updateMatrix();
        mesh.setMatrixAt(instance, scratch.matrix);
        mesh.instanceMatrix.needsUpdate = true;
      };
    }
  }
  for (const move of movers) move();
  await stage.renderer.init();
  return ({ moved }) => {
    for (const index of moved) movers[index]();
    stage.draw();
  };
};
