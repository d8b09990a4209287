// Three tiles in a row, whose colours move on at each SIGUSR2. Out of sight, objects and textures come and go.
import { addShape, QuadMesh, StaticTexture2D, Texture2D, UnlitMaterial, Viewpoint } from 'antinode';

const SIDE = 64;

export default function build(world) {
  Object.assign(world.service(Viewpoint), { position: [0, 0, -0.5], fieldOfView: 90 });
  const paint = (r, g, b) => {
    const pixels = Uint8Array.from({ length: SIDE * SIDE * 4 }, (_, at) => [r, g, b, 255][at % 4]);
    return world.assets.add(Texture2D, { width: SIDE, height: SIDE, pixels });
  };
  const addTile = (Position, URL) => {
    const slot = world.root.addSlot('Tile', { Position });
    const Texture = slot.attach(StaticTexture2D, { URL });
    const material = slot.attach(UnlitMaterial, { Texture });
    addShape(slot, 'Quad', slot.attach(QuadMesh), material);
    return { slot, material, Texture };
  };

  let count = 0;
  const addHidden = () => addTile([0, 0, -9], paint(count++ % 256, 0, 0));
  const hidden = [addHidden(), addHidden(), addHidden()];
  const tiles = [paint(255, 0, 0), paint(0, 255, 0), paint(0, 0, 255)].map((url, index) =>
    addTile([index - 1, 0, 0], url),
  );
  setInterval(() => {
    hidden.shift().slot.destroy();
    hidden.push(addHidden());
  }, 50);

  let turn = 0;
  process.on('SIGUSR2', () => {
    turn++;
    for (const [index, { material }] of tiles.entries()) material.Texture.target = tiles[(index + turn) % 3].Texture;
  });
}
