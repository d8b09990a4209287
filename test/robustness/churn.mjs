// A world in which things of every heavy kind come and go without end. CLIP names a video.
import * as antinode from 'antinode';

const { addShape, StaticTexture2D, Texture2D, UnlitMaterial, QuadMesh } = antinode;
const FRAME_MS = 100;
const LIFE_IN_FRAMES = 40;
/** Assets stay in the world's store, so their contents must repeat. */
const VARIETY = 16;

function picture(world, shade) {
  const side = 64 << (shade % 4);
  return world.assets.add(Texture2D, {
    width: side,
    height: side,
    pixels: new Uint8Array(side * side * 4).fill(shade),
  });
}

const show = (slot, Texture) => addShape(slot, 'Quad', slot.attach(QuadMesh), slot.attach(UnlitMaterial, { Texture }));

const THINGS = [
  (slot, turn) => show(slot, slot.attach(StaticTexture2D, { URL: picture(slot.world, turn % VARIETY) })),
  (slot, turn) => {
    const mesh = slot.attach(antinode.SphereMesh, { Segments: 8 + (turn % VARIETY) });
    const material = slot.attach(antinode.PBS_Metallic, { Metallic: (turn % VARIETY) / VARIETY });
    for (let count = 0; count < 20; count++) addShape(slot, 'Ball', mesh, material, { Position: [count, 0, 0] });
    slot.attach(antinode.Spinner, { _speed: [0, 90, 0] });
  },
  (slot) => slot.attach(antinode.Light, { LightType: 'Spot', ShadowType: 'Soft' }),
  (slot, turn) => slot.attach(antinode.TextRenderer, { Text: `<b>Turn</b> ${turn}` }),
  (slot) => {
    const RenderTexture = slot.attach(antinode.RenderTextureProvider, { Size: [64, 64] });
    slot.attach(antinode.Camera, { RenderTexture });
    show(slot, RenderTexture);
  },
  (slot) => {
    const Renderer = slot.attach(antinode.BillboardParticleRenderer, { Material: slot.attach(UnlitMaterial) });
    const System = slot.attach(antinode.ParticleSystem, { Style: slot.attach(antinode.ParticleStyle, { Renderer }) });
    slot.attach(antinode.PointEmitter, { System, Rate: 50 });
  },
];

export default function build(world) {
  const alive = [];
  const sleeper = new Int32Array(new SharedArrayBuffer(4));
  let turn = 0;
  class Churn extends antinode.Component {
    onUpdate() {
      const slot = world.root.addSlot('Thing', { Position: [0, 0, 3] });
      if (++turn % LIFE_IN_FRAMES > 0) THINGS[turn % THINGS.length](slot, Math.floor(turn / THINGS.length));
      else show(slot, slot.attach(antinode.VideoTextureProvider, { URL: process.env.CLIP, Playback: { play: true } }));
      if (alive.push(slot) > LIFE_IN_FRAMES) alive.shift().destroy();
      if (turn % 100 === 0) console.error(`antinode: turn ${turn}`);
      // So that a soak leaves the machine to others.
      Atomics.wait(sleeper, 0, 0, FRAME_MS);
    }
  }
  antinode.register(Churn, 'Test');
  world.root.attach(Churn);
}
