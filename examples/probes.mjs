// antinode open examples/probes.mjs
// A polished floor and balls of rising roughness reflect three walls, through one probe with box projection.
import { addShape, BoxMesh, PBS_Metallic, ReflectionProbe, SphereMesh, srgb } from 'antinode';

export default function build({ root }) {
  const box = root.attach(BoxMesh);
  const metal = (Smoothness) =>
    root.attach(PBS_Metallic, { Metallic: 1, Smoothness, AlbedoColor: srgb(0.9, 0.9, 0.9) });
  const addWall = (Position, Scale, color) =>
    addShape(root, 'Wall', box, root.attach(PBS_Metallic, { AlbedoColor: color }), { Position, Scale });
  addWall([-2.05, 1, 0], [0.1, 2, 4], srgb(0.9, 0.1, 0.1));
  addWall([2.05, 1, 0], [0.1, 2, 4], srgb(0.1, 0.8, 0.2));
  addWall([0, 1, 2.05], [4, 2, 0.1], srgb(0.2, 0.3, 0.9));
  addShape(root, 'Floor', box, metal(0.9), { Position: [0, -0.05, 0], Scale: [4, 0.1, 4] });
  const ball = root.attach(SphereMesh, { Radius: 0.4 });
  for (const x of [-1, 0, 1]) addShape(root, 'Ball', ball, metal(0.7 - x * 0.3), { Position: [x, 0.4, -1] });

  root.addSlot('Probe', { Position: [0, 1, 0] }).attach(ReflectionProbe, {
    ProbeType: 'OnChanges',
    TimeSlicing: 'NoTimeSlicing',
    BoxSize: [4, 2, 4],
    BoxProjection: true,
    BlendDistance: 0.1,
  });
}
