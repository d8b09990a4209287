// A grey wall. The world holds the cursor as a game does, and prints what is pressed.
import { addShape, Input, MatcapMaterial, QuadMesh, srgb, UnlitMaterial, Viewpoint } from 'antinode';

export default function build(world) {
  Object.assign(world.service(Viewpoint), { position: [0, 0, -0.2], fieldOfView: 60 });
  const slot = world.root.addSlot('Wall');
  addShape(slot, 'Quad', slot.attach(QuadMesh), slot.attach(UnlitMaterial, { TintColor: srgb(0.5, 0.5, 0.5) }));
  const behind = world.root.addSlot('Behind the view', { Position: [0, 0, -9] });
  addShape(behind, 'Quad', behind.attach(QuadMesh), behind.attach(MatcapMaterial));
  const input = world.service(Input);
  const { clearEvents } = input;
  input.clearEvents = () => {
    for (const name of input.pressed) console.log(`pressed ${name}`);
    input.lockCursor = true;
    clearEvents.call(input);
  };
}
