// antinode open examples/world.mjs
import {
  addShape,
  BevelBoxMesh,
  colorX,
  DynamicField,
  DynamicValueVariableDriver,
  Panner1D,
  PBS_Metallic,
  Spinner,
  srgb,
  TorusMesh,
  ValueField,
  ValueGradientDriver,
} from 'antinode';

export default function build({ root }) {
  const floor = root.attach(BevelBoxMesh, { Size: [4, 0.1, 2] });
  addShape(root, 'Floor', floor, root.attach(PBS_Metallic), { Position: [0, -0.8, 0] });

  // One colour that changes with time, published to the whole world.
  const accent = root.attach(ValueField(colorX)).Value;
  const gradient = root.attach(ValueGradientDriver(colorX), {
    Target: accent,
    Points: [
      { Position: 0, Value: srgb(1, 0.3, 0.1) },
      { Position: 1, Value: srgb(0.1, 0.5, 1) },
    ],
  });
  root.attach(Panner1D, { _target: gradient.Progress, _speed: 0.25, PingPong: true });
  root.attach(DynamicField(colorX), { VariableName: 'World/Accent', TargetField: accent });

  const ring = root.attach(TorusMesh, { MajorRadius: 0.45, MinorRadius: 0.12 });
  for (const x of [-1.25, 0, 1.25]) {
    const material = root.attach(PBS_Metallic, { Smoothness: 0.55 + x / 4 });
    const slot = addShape(root, 'Ring', ring, material, { Position: [x, 0, 0] });
    slot.attach(Spinner, { _speed: [70 + 20 * x, 30, 0] });
    slot.attach(DynamicValueVariableDriver(colorX), { VariableName: 'World/Accent', Target: material.AlbedoColor });
  }
}
