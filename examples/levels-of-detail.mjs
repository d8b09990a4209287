// antinode open examples/levels-of-detail.mjs
// Balls turn from green to yellow to red as they shrink on the screen. The white bar is in the overlay layer.
import { addShape, LODGroup, OverlayLayer, PBS_Metallic, QuadMesh, SphereMesh, srgb, UnlitMaterial } from 'antinode';

export default function build({ root }) {
  const levels = [
    [0.1, 32, srgb(0.1, 0.8, 0.2)],
    [0.05, 10, srgb(0.9, 0.8, 0.1)],
    [0.005, 5, srgb(0.9, 0.1, 0.1)],
  ].map(([height, Segments, AlbedoColor]) => ({
    height,
    mesh: root.attach(SphereMesh, { Radius: 0.5, Segments, Rings: Math.ceil(Segments / 2) }),
    material: root.attach(PBS_Metallic, { AlbedoColor }),
  }));
  for (let index = 0, x = 0; index < 9; index++) {
    const size = 2 * 0.75 ** index;
    const slot = root.addSlot('Ball', { Position: [x + size / 2, 0, 0], Scale: [size, size, size] });
    const LODs = levels.map(({ height, mesh, material }) => ({
      ScreenRelativeTransitionHeight: height,
      FadeTransitionWidth: 0.1,
      Renderers: addShape(slot, 'Level', mesh, material).components.slice(0, 1),
    }));
    slot.attach(LODGroup, { LODs, CrossFade: true });
    x += size * 1.1;
  }

  const overlay = root.addSlot('Overlay');
  overlay.attach(OverlayLayer);
  addShape(overlay, 'Bar', root.attach(QuadMesh, { Size: [0.6, 0.04] }), root.attach(UnlitMaterial), {
    Position: [0, -0.42, 0],
  });
}
