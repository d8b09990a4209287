// antinode open examples/panorama.mjs --headless --size 1024x512 --screenshot panorama.png
// A 360 degree photo from inside the room of probes.mjs. As in Resonite, what lies ahead is at its left and right edges.
import { Viewpoint } from 'antinode';
import buildRoom from './probes.mjs';

export default function build(world) {
  buildRoom(world);
  const view = world.service(Viewpoint);
  view.lookAt([0, 1, -1], [0, 1, 0]);
  view.fieldOfView = 360;
}
