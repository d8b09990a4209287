// antinode open examples/effects.mjs
import {
  AmbientLightSH2,
  addShape,
  BevelBoxMesh,
  euler,
  gradientAmbient,
  Light,
  linear,
  PBS_Metallic,
  PostProcessingSettings,
  SphereMesh,
  Spinner,
  srgb,
  TorusMesh,
  UnlitMaterial,
  Viewpoint,
} from 'antinode';

export default function build(world) {
  const { root } = world;
  root.attach(PostProcessingSettings, {
    BloomIntensity: 1,
    AmbientOcclusionIntensity: 1,
    ScreenSpaceReflections: true,
    MotionBlurIntensity: 0.5,
    Antialiasing: 'TAA',
  });
  root.attach(AmbientLightSH2, {
    AmbientLight: gradientAmbient(linear(0.4, 0.43, 0.5), linear(0.3, 0.3, 0.33), linear(0.2, 0.2, 0.2)),
  });
  root
    .addSlot('Sun', { Rotation: euler(40, 50, 0) })
    .attach(Light, { LightType: 'Directional', Intensity: 0.6, ShadowType: 'Soft' });
  const box = (name, Size, Position, material) =>
    addShape(root, name, root.attach(BevelBoxMesh, { Size, Bevel: 0.02 }), material, { Position });
  const paint = (...color) => root.attach(PBS_Metallic, { AlbedoColor: srgb(...color), Smoothness: 0.2 });

  // The floor is a mirror on the left and brushed on the right.
  for (const [x, Smoothness] of [
    [-3, 0.98],
    [3, 0.75],
  ]) {
    box(
      'Floor',
      [6, 0.2, 10],
      [x, -0.1, -1],
      root.attach(PBS_Metallic, { AlbedoColor: srgb(0.7, 0.7, 0.72), Metallic: 1, Smoothness }),
    );
  }
  const plaster = paint(0.9, 0.88, 0.85);
  box('Wall', [12, 6, 0.2], [0, 3, 3], plaster);
  for (let step = 0; step < 4; step++)
    box('Step', [5 - step, 0.3, 2 - step * 0.4], [0, 0.15 + step * 0.3, 1.9 + step * 0.2], plaster);
  const ball = root.attach(SphereMesh, { Radius: 0.45 });
  for (const x of [-2, 2]) addShape(root, 'Ball', ball, paint(0.85, 0.2, 0.15), { Position: [x, 0.45, -0.3] });

  const neon = root.attach(UnlitMaterial, { TintColor: linear(0.6, 3, 6) });
  addShape(root, 'Neon', root.attach(TorusMesh, { MajorRadius: 0.6, MinorRadius: 0.05, MajorSegments: 64 }), neon, {
    Position: [0, 0.7, 0],
    Rotation: euler(90, 0, 0),
  });
  box('Fan', [1.6, 0.15, 0.05], [0, 2.2, 2.7], paint(0.95, 0.65, 0.1)).attach(Spinner, { _speed: [0, 0, 720] });
  world.service(Viewpoint).lookAt([0, 0.6, 0], [0.6, 1.7, -4.5]);
}
