// antinode open examples/spaces.mjs
// Two more worlds travel with the view. The red one is private, so the window shows it and --screenshot does not.
import { addShape, BoxMesh, OtherWorlds, PBS_Metallic, SphereMesh, Spinner, srgb, Viewpoint, World } from 'antinode';

function worldWithBox(x, AlbedoColor) {
  const world = new World();
  const { root } = world;
  const pose = { Position: [x, -0.3, 1], Scale: [0.2, 0.2, 0.2] };
  addShape(root, 'Box', root.attach(BoxMesh), root.attach(PBS_Metallic, { AlbedoColor }), pose).attach(Spinner, {
    _speed: [30, 50, 0],
  });
  return world;
}

export default function build(world) {
  const { root } = world;
  addShape(root, 'Ball', root.attach(SphereMesh), root.attach(PBS_Metallic), { Position: [0, 1, 0] });
  world.service(Viewpoint).lookAt([0, 1, 0], [3, 1.5, -2]);
  world.service(OtherWorlds).show(worldWithBox(-0.6, srgb(0.1, 0.8, 0.2)));
  world.service(OtherWorlds).show(worldWithBox(0.6, srgb(0.9, 0.1, 0.1)), { isPrivate: true });
}
