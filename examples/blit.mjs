// antinode open examples/blit.mjs
// The window shows a square camera's picture of the room of probes.mjs, from above, in place of the view.
import { BlitToDisplay, Camera, euler, RenderTextureProvider, srgb, Users } from 'antinode';
import buildRoom from './probes.mjs';

export default function build(world) {
  buildRoom(world);
  const slot = world.root.addSlot('Camera', { Position: [0, 4, -3], Rotation: euler(50, 0, 0) });
  const Texture = slot.attach(RenderTextureProvider, { Size: [512, 512] });
  slot.attach(Camera, { RenderTexture: Texture });
  slot.attach(BlitToDisplay, {
    Texture,
    TargetUser: { User: world.service(Users).local },
    BackgroundColor: srgb(0.1, 0.1, 0.3),
  });
}
