// antinode open examples/particles.mjs
import * as antinode from 'antinode';

const { addShape, BoxMesh, PBS_Metallic, ParticleStyle, ParticleSystem, srgb, UnlitMaterial } = antinode;

/** White, fading to nothing at its rim. */
function softDot(world) {
  const pixels = Uint8Array.from({ length: 32 * 32 * 4 }, (_, at) => {
    const distance = Math.hypot(((at >> 2) % 32) - 15.5, (at >> 7) - 15.5) / 16;
    return at % 4 < 3 ? 255 : 255 * Math.max(1 - distance, 0) ** 1.5;
  });
  return world.assets.add(antinode.Texture2D, { width: 32, height: 32, pixels });
}

/** `modules` maps the names of components to their members. */
function addSystem(root, x, Renderer, [Emitter, emission], modules) {
  const slot = root.addSlot('Particles', { Position: [x, 0.1, 0] });
  const listed = Object.entries({ ...modules, PositionSimulatorModule: {} });
  const Modules = listed.map(([name, members]) =>
    slot.attach(antinode.findComponentType(`PhotonDust.${name}`), members),
  );
  const System = slot.attach(ParticleSystem, { Style: slot.attach(ParticleStyle, { Renderer, Modules }) });
  slot.attach(Emitter, { System, ...emission });
}

export default function build(world) {
  const { root } = world;
  antinode.addDaylight(root.addSlot('Dusk'), 'dusk');
  const stone = root.attach(PBS_Metallic, { AlbedoColor: srgb(0.3, 0.3, 0.33) });
  addShape(root, 'Floor', root.attach(BoxMesh, { Size: [6, 0.1, 3] }), stone, { Position: [0, -0.05, 0] });
  const view = world.service(antinode.Viewpoint);
  view.position = [0, 1.2, -3.4];
  view.lookAt([0, 0.8, 0]);

  const Texture = root.attach(antinode.StaticTexture2D, { URL: softDot(world) });
  const glow = root.attach(UnlitMaterial, { Texture, BlendMode: 'Additive', UseVertexColors: true });
  const billboards = root.attach(antinode.BillboardParticleRenderer, { Material: glow });

  addSystem(root, -1.8, billboards, [antinode.SphereEmitter, { Radius: 0.2, Rate: 150 }], {
    SpeedConstantInitializer: { Value: 0.15 },
    LifetimeRangeInitializer: { MinValue: 0.6, MaxValue: 1.2 },
    LinearForce: { Force: [0, 2.5, 0] },
    UniformSizeOverLifetimeStartEnd: { StartSize: 0.5, EndSize: 0.15 },
    ColorOverLifetimeStartEnd: { StartColor: srgb(1, 0.6, 0.15, 0.5), EndColor: srgb(1, 0.1, 0, 0.1) },
  });

  addSystem(root, 0, billboards, [antinode.PointEmitter, { Rate: 40, RandomDirectionWeight: 0.18 }], {
    SpeedConstantInitializer: { Value: 6.5 },
    UniformSizeConstantInitializer: { Value: 0.1 },
    ColorRangeInitializer: { MinValue: srgb(0.2, 0.6, 1), MaxValue: srgb(0.7, 1, 1) },
    GravityForce: {},
    TrailLifetimeConstantInitializer: { Value: 0.3 },
    TrailWidthConstantInitializer: { Value: 0.4 },
    ParticleTrailsModule: { Material: glow },
  });

  const cubes = root.attach(antinode.MeshParticleRenderer, {
    Mesh: root.attach(BoxMesh),
    Material: root.attach(antinode.PBS_VertexColorMetallic, { EmissiveColor: srgb(0.1, 0.1, 0.1) }),
  });
  addSystem(root, 1.8, cubes, [antinode.BoxEmitter, { Size: [0.4, 0, 0.4], Rate: 35, RandomDirectionWeight: 0.2 }], {
    SpeedRangeInitializer: { MinValue: 4, MaxValue: 6 },
    UniformSizeRangeInitializer: { MinValue: 0.06, MaxValue: 0.14 },
    ColorRangeInitializer: { MinValue: srgb(1, 0.8, 0.1), MaxValue: srgb(0.2, 1, 0.4) },
    GravityForce: {},
    OrientByVelocity: {},
  });
}
