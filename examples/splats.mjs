// antinode open examples/splats.mjs
// A captured cloud opens like any model: antinode open capture.ply
import {
  addShape,
  GaussianSplat,
  GaussianSplatRenderer,
  lookRotation,
  PBS_Metallic,
  SphereMesh,
  Spinner,
  StaticGaussianSplat,
} from 'antinode';

const COUNT = 3000;

const onKnot = (angle) => {
  const radius = 0.7 + 0.3 * Math.cos(3 * angle);
  return [radius * Math.cos(2 * angle), radius * Math.sin(2 * angle), 0.4 * Math.sin(3 * angle)];
};

/** Strands wound round a trefoil knot. Their colour runs along it, and shifts with the direction of the view. */
function knot() {
  const [positions, rotations, scales, harmonics] = [[], [], [], []];
  for (let splat = 0; splat < COUNT; splat++) {
    const angle = (splat / COUNT) * 2 * Math.PI;
    const [here, ahead] = [onKnot(angle), onKnot(angle + 0.01)];
    positions.push(...here.map((value, axis) => value + 0.07 * Math.sin(splat * (2.4 + 1.3 * axis))));
    rotations.push(...lookRotation(ahead.map((value, axis) => value - here[axis])));
    scales.push(0.006, 0.006, 0.04);
    const base = [0, 2, 4].map((phase) => 1.2 * Math.sin(angle + phase) + 0.5 * Math.sin(splat));
    harmonics.push(...base, 0, 0, 0, 0, 0, 0, 0.6, 0, -0.6);
  }
  const arrays = Object.entries({ positions, rotations, scales, harmonics, opacities: Array(COUNT).fill(0.9) });
  return { degree: 1, ...Object.fromEntries(arrays.map(([name, values]) => [name, Float32Array.from(values)])) };
}

export default function build({ root, assets }) {
  const slot = root.addSlot('Knot');
  const cloud = slot.attach(StaticGaussianSplat, { URL: assets.add(GaussianSplat, knot()) });
  slot.attach(GaussianSplatRenderer, { GaussianSplat: cloud });
  slot.attach(Spinner, { _speed: [0, 30, 0] });
  addShape(root, 'Ball', root.attach(SphereMesh, { Radius: 0.42 }), root.attach(PBS_Metallic, { Smoothness: 0.8 }));
}
