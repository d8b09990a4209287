// antinode open examples/textures.mjs
// Above: one texture under each wrap mode. Below: a 3D texture as a volume, a mesh that changes every frame, and the
// desktop, which needs X11.
import {
  addShape,
  BoxMesh,
  Component,
  DesktopTextureProvider,
  euler,
  PBS_Metallic,
  QuadMesh,
  register,
  ShaderMaterial,
  StaticTexture2D,
  StaticTexture3D,
  srgb,
  Texture2D,
  Texture3D,
  TorusMesh,
  UnlitMaterial,
  Viewpoint,
} from 'antinode';

class Breather extends Component.with({}) {
  frames = 0;

  onUpdate() {
    this.torus.MinorRadius.value = 0.12 + 0.08 * Math.sin(this.frames++ / 20);
  }
}
register(Breather, 'Examples', '[Examples]Examples.Breather');

/** Redder to the right and greener upward. */
function corner() {
  const pixels = Uint8Array.from({ length: 64 }, (_, at) => [((at >> 2) % 4) * 85, (at >> 4) * 85, 90, 255][at % 4]);
  return { width: 4, height: 4, pixels };
}

/** A glowing ring in an empty cube. */
function ring(side = 24) {
  const pixels = new Uint8Array(side ** 3 * 4);
  for (let voxel = 0; voxel < side ** 3; voxel++) {
    const [x, y, z] = [1, side, side * side].map((stride) => (Math.floor(voxel / stride) % side) / side - 0.5);
    if (Math.hypot(Math.hypot(x, y) - 0.3, z) < 0.13)
      pixels.set([255 * (x + 0.5), 120, 255 * (0.5 - x), 255], voxel * 4);
  }
  return { width: side, height: side, depth: side, pixels };
}

export default function build(world) {
  const { root, assets } = world;
  const quad = root.attach(QuadMesh);
  const URL = assets.add(Texture2D, corner());
  ['Repeat', 'Clamp', 'Mirror', 'MirrorOnce'].forEach((mode, index) => {
    const FilterMode = index % 2 ? 'Bilinear' : 'Point';
    const Texture = root.attach(StaticTexture2D, { URL, FilterMode, WrapModeU: mode, WrapModeV: mode });
    const material = root.attach(UnlitMaterial, { Texture, TextureScale: [4, 4], TextureOffset: [-2, -2] });
    addShape(root, mode, quad, material, { Position: [1.1 * index - 1.65, 1.7, 0] });
  });

  const volume = root.attach(ShaderMaterial, {
    Shader: 'VolumeUnlit',
    Textures: [['_Volume', root.attach(StaticTexture3D, { URL: assets.add(Texture3D, ring()) })]],
    Floats: Object.entries({ _StepSize: 0.04, _Gain: 4, _SrcBlend: 1, _DstBlend: 1 }),
  });
  addShape(root, 'Volume', root.attach(BoxMesh), volume, { Position: [-1.4, 0.5, 0] });

  const torus = root.attach(TorusMesh, { MajorRadius: 0.32 });
  const orange = root.attach(PBS_Metallic, { AlbedoColor: srgb(1, 0.5, 0.1), Smoothness: 0.6 });
  addShape(root, 'Torus', torus, orange, { Position: [-0.2, 0.5, 0], Rotation: euler(90, 0, 0) }).attach(
    Breather,
  ).torus = torus;

  const desktop = root.attach(UnlitMaterial, { Texture: root.attach(DesktopTextureProvider) });
  addShape(root, 'Desktop', quad, desktop, { Position: [1.35, 0.5, 0], Scale: [1.6, 0.9, 1] });
  world.service(Viewpoint).lookAt([0, 1.1, 0], [0, 1.1, -2.8]);
}
