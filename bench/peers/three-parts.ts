/** A scene's parts as three.js objects. three.js is right-handed, so Z is negated throughout. */
import * as three from 'three/webgpu';
import { type SceneLight, type SceneMaterial, type SceneNode, SPOT_DEGREES } from '../scenes/scene.ts';
import type { WireMesh } from '../wire-host/meshes.ts';

const STENCILS = {
  mark: { stencilRef: 1, stencilFunc: three.AlwaysStencilFunc, stencilZPass: three.ReplaceStencilOp },
  inside: { stencilRef: 1, stencilFunc: three.EqualStencilFunc },
  unmark: { stencilRef: 0, stencilFunc: three.AlwaysStencilFunc, stencilZPass: three.ReplaceStencilOp },
};

export function place<T extends three.Object3D>(object: T, { position, rotation, scale }: SceneNode): T {
  object.position.set(position[0], position[1], -position[2]);
  object.quaternion.set(-rotation[0], -rotation[1], rotation[2], rotation[3]);
  if (scale) object.scale.fromArray(scale);
  else object.scale.setScalar(1);
  return object;
}

export const colorOf = ([red, green, blue]: readonly number[]): three.Color =>
  new three.Color().setRGB(red, green, blue, three.SRGBColorSpace);

export function geometryOf({
  positions,
  normals,
  tangents,
  uvs,
  indices,
  weights,
  blendshapes,
}: WireMesh): three.BufferGeometry {
  const mirrored = (values: ArrayLike<number> = [], width = 3): three.BufferAttribute =>
    new three.BufferAttribute(
      Float32Array.from(values, (value, at) => (at % width === 2 ? -value : value)),
      width,
    );
  const geometry = new three.BufferGeometry()
    .setAttribute('position', mirrored(positions))
    .setAttribute('normal', mirrored(normals))
    .setAttribute('tangent', mirrored(tangents, 4))
    .setAttribute('uv', mirrored(uvs, 2))
    .setIndex(Array.from(indices).reverse());
  if (weights) {
    const column = (part: number): number[] =>
      weights.flatMap((pairs) => [0, 1, 2, 3].map((rank) => pairs[rank]?.[part] ?? 0));
    geometry.setAttribute('skinIndex', new three.Uint16BufferAttribute(column(0), 4));
    geometry.setAttribute('skinWeight', new three.Float32BufferAttribute(column(1), 4));
  }
  if (blendshapes) geometry.morphAttributes.position = blendshapes.map((shape) => mirrored(shape.positions));
  geometry.morphTargetsRelative = true;
  return geometry;
}

export function materialOf({ color, smoothness = 0, stencil }: SceneMaterial): three.Material {
  if (!stencil) return new three.MeshStandardMaterial({ color: colorOf(color), roughness: 1 - smoothness });
  const blended = { transparent: true, opacity: color[3], depthWrite: false };
  return new three.MeshBasicMaterial({ color: colorOf(color), ...blended, stencilWrite: true, ...STENCILS[stencil] });
}

export function lightOf({ type, color, range, castsShadows = false }: SceneLight): three.Light {
  if (type === 'Point') return new three.PointLight(colorOf(color), 1, range);
  const light =
    type === 'Spot'
      ? new three.SpotLight(colorOf(color), 1, range, (SPOT_DEGREES * Math.PI) / 360, 0.3, 0)
      : new three.DirectionalLight(colorOf(color), Math.PI);
  light.castShadow = castsShadows;
  light.target.position.set(0, 0, -1);
  return light.add(light.target);
}
