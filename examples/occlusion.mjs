// antinode open examples/occlusion.mjs
// The wall hides 900 balls, which occlusion culling leaves out. Walk around it: none appears late.
import { addShape, BoxMesh, PBS_Metallic, SphereMesh, srgb, Viewpoint } from 'antinode';

export default function build(world) {
  const { root } = world;
  addShape(root, 'Wall', root.attach(BoxMesh, { Size: [8, 5, 0.2] }), root.attach(PBS_Metallic), {
    Position: [0, 2, 0],
  });
  const ball = root.attach(SphereMesh, { Radius: 0.15 });
  const paint = root.attach(PBS_Metallic, { AlbedoColor: srgb(0.9, 0.3, 0.1) });
  for (let index = 0; index < 900; index++) {
    addShape(root, 'Ball', ball, paint, {
      Position: [(index % 15) * 0.5 - 3.5, (Math.floor(index / 15) % 10) * 0.45, 1 + Math.floor(index / 150)],
    });
  }
  world.service(Viewpoint).lookAt([0, 2, 0], [3.5, 2, -7]);
}
