import { openAdapter } from '../../renderer/backend/gpu/adapter.ts';

export const device = await (await openAdapter()).adapter.requestDevice();

export const RED = [255, 0, 0];
export const GREEN = [0, 255, 0];
export const BLUE = [0, 0, 255];

/** Presents one frame: `background` with alpha 0, and a top left quarter of `corner`. */
export function paint(presenter, background, corner = background) {
  const texture = presenter.acquire();
  const { width, height } = texture;
  const stored = (colour) => (presenter.format === 'bgra8unorm' ? colour.toReversed() : colour);
  const [outer, inner] = [stored(background), stored(corner)];
  const pixels = new Uint8Array(width * height * 4);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) pixels.set(x < width / 2 && y < height / 2 ? inner : outer, (y * width + x) * 4);
  }
  device.queue.writeTexture({ texture }, pixels, { bytesPerRow: width * 4 }, [width, height]);
  const encoder = device.createCommandEncoder();
  presenter.encode(encoder);
  device.queue.submit([encoder.finish()]);
  presenter.present();
}
