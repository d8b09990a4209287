// antinode open examples/lights.mjs
import {
  AmbientLightSH2,
  addShape,
  BoxMesh,
  CylinderMesh,
  euler,
  gradientAmbient,
  Light,
  LocalLightsBufferRenderer,
  linear,
  PBS_Metallic,
  SphereMesh,
  Spinner,
  StaticTexture2D,
  srgb,
  Viewpoint,
} from 'antinode';
import sharp from 'sharp';

/** A window of four panes. Light passes where alpha is 1. */
function windowCookie() {
  const panes = [16, 136].flatMap((x) =>
    [16, 136].map((y) => `<rect x="${x}" y="${y}" width="104" height="104" rx="8"/>`),
  );
  return sharp(Buffer.from(`<svg width="256" height="256">${panes.join('')}</svg>`))
    .blur(2)
    .png()
    .toBuffer();
}

export default async function build(world) {
  const { root } = world;
  const night = linear(0.012, 0.014, 0.022);
  root.attach(AmbientLightSH2, { AmbientLight: gradientAmbient(night, night, night) });
  const plaster = root.attach(PBS_Metallic, { AlbedoColor: srgb(0.85, 0.85, 0.85), Smoothness: 0.3 });
  addShape(root, 'Floor', root.attach(BoxMesh, { Size: [16, 0.2, 16] }), plaster, { Position: [0, -0.1, 0] });
  addShape(root, 'Wall', root.attach(BoxMesh, { Size: [16, 5, 0.2] }), plaster, { Position: [0, 2.5, 4] });

  // A point light within a turning ring of posts.
  const ring = root.addSlot('Ring', { Position: [-2.5, 0, 0] });
  ring.attach(Spinner, { _speed: [0, 10, 0] });
  const post = ring.attach(CylinderMesh, { Radius: 0.09, Height: 1.4 });
  for (let index = 0; index < 9; index++) {
    const angle = (index * 2 * Math.PI) / 9;
    addShape(ring, 'Post', post, plaster, { Position: [Math.cos(angle), 0.7, Math.sin(angle)] });
  }
  root
    .addSlot('Lamp', { Position: [-2.5, 1, 0] })
    .attach(Light, { Color: srgb(1, 0.7, 0.4), Intensity: 1.6, Range: 9, ShadowType: 'Soft' });

  // A spot with a cookie. Nothing moves in its cone, so its shadow map is drawn once.
  const Cookie = root.attach(StaticTexture2D, { URL: world.assets.addFile(await windowCookie(), 'png') });
  root.addSlot('Spot', { Position: [5, 4.5, -3], Rotation: euler(48, -35, 0) }).attach(Light, {
    LightType: 'Spot',
    Color: srgb(0.6, 0.8, 1),
    Intensity: 1.7,
    Range: 20,
    SpotAngle: 36,
    ShadowType: 'Soft',
    Cookie,
  });
  addShape(root, 'Ball', root.attach(SphereMesh, { Radius: 0.5 }), plaster, { Position: [2.9, 0.5, -0.3] });

  // A thousand small lights on the wall.
  root.addSlot('Garlands').attach(LocalLightsBufferRenderer).lights = Array.from({ length: 1000 }, (_, index) => {
    const [x, row] = [(index % 100) * 0.16 - 8, Math.floor(index / 100)];
    return {
      position: [x, 2.2 + row * 0.27 + 0.25 * Math.sin(x * 1.5), 3.85],
      color: srgb(...[0, 2, 4].map((phase) => 0.6 + 0.4 * Math.sin(x / 2 + row / 3 + phase))),
      intensity: 1.5,
      range: 0.2,
    };
  });
  world.service(Viewpoint).lookAt([0, 1, 0], [0, 4, -7]);
}
