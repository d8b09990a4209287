// antinode open examples/lit-materials.mjs
import {
  addShape,
  BevelBoxMesh,
  PBS_IntersectMetallic,
  PBS_Metallic,
  PBS_RimMetallic,
  PBS_SliceMetallic,
  SphereMesh,
  Spinner,
  srgb,
  XiexeToonMaterial,
} from 'antinode';

export default function build({ root }) {
  const floor = root.attach(BevelBoxMesh, { Size: [5, 0.1, 2] });
  addShape(root, 'Floor', floor, root.attach(PBS_Metallic, { AlbedoColor: srgb(0.5, 0.5, 0.5) }));

  const glow = srgb(1.4, 0.7, 0.2);
  const materials = {
    Rim: root.attach(PBS_RimMetallic, { AlbedoColor: srgb(0.1, 0.2, 0.5), RimColor: glow, RimPower: 2 }),
    Slice: root.attach(PBS_SliceMetallic, {
      AlbedoColor: srgb(0.1, 0.65, 0.7),
      EdgeEmissiveColor: glow,
      LocalSpace: true,
      Slicers: [{ Position: [0, 0.2, 0], Normal: [0, -1, 0.8] }],
    }),
    Intersect: root.attach(PBS_IntersectMetallic, {
      AlbedoColor: srgb(0.5, 0.35, 0.9, 0.4),
      IntersectEmissiveColor: glow,
      EndTransitionEnd: 0.4,
    }),
    Toon: root.attach(XiexeToonMaterial, {
      Color: srgb(0.9, 0.4, 0.3),
      Outline: 'Emissive',
      OutlineWidth: 2,
      ShadowRim: srgb(0.5, 0.4, 0.7),
      ShadowRimRange: 0.25,
      ShadowRimThreshold: 0.5,
      ShadowRimSharpness: 0.02,
      RimIntensity: 0.4,
      RimRange: 0.55,
      RimSharpness: 0.02,
    }),
  };

  const ball = root.attach(SphereMesh);
  Object.entries(materials).forEach(([name, material], index) => {
    const slot = addShape(root, name, ball, material, { Position: [(index - 1.5) * 1.2, 0.4, 0] });
    slot.attach(Spinner, { _speed: [0, 30, 0] });
  });
}
