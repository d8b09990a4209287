// antinode open examples/mirrors.mjs
// From the left: a mirror, a portal that looks at the same things from the side, and a camera's monitor.
import {
  addShape,
  BoxMesh,
  Camera,
  CameraPortal,
  euler,
  HiddenLayer,
  MeshRenderer,
  PBS_Metallic,
  QuadMesh,
  ReflectionMaterial,
  RenderMaterialOverride,
  RenderTextureProvider,
  RenderTransformOverride,
  SphereMesh,
  srgb,
  UnlitMaterial,
} from 'antinode';

export default function build({ root }) {
  const paint = (...color) => root.attach(PBS_Metallic, { AlbedoColor: srgb(...color) });
  const [box, pane] = [root.attach(BoxMesh), root.attach(QuadMesh, { Size: [2, 2] })];
  addShape(root, 'Floor', box, paint(0.6, 0.6, 0.6), { Position: [0, -0.05, 0], Scale: [7, 0.1, 4] });
  const cube = addShape(root, 'Cube', box, paint(0.9, 0.1, 0.1), {
    Position: [-2.2, 0.25, 0.6],
    Scale: [0.5, 0.5, 0.5],
  });
  const ball = addShape(root, 'Ball', root.attach(SphereMesh, { Radius: 0.25 }), paint(0.1, 0.3, 0.9), {
    Position: [-1.4, 0.25, 0.8],
  });
  // In the mirror alone, the cube is green and the ball floats.
  cube.attach(RenderMaterialOverride, {
    Context: 'Mirror',
    Renderer: cube.components[0],
    Overrides: [{ Material: paint(0.1, 0.8, 0.2) }],
  });
  ball.attach(RenderTransformOverride, { Context: 'Mirror', PositionOverride: [-2.6, 1, 0.8] });

  const addPane = (name, x, settings) => {
    const slot = root.addSlot(name, { Position: [x, 1, 1.9] });
    const ReflectionTexture = slot.attach(RenderTextureProvider, { Size: [1024, 1024] });
    const material = slot.attach(ReflectionMaterial, { ReflectionTexture, TintColor: srgb(0.8, 0.85, 0.9) });
    const Renderer = slot.attach(MeshRenderer, { Mesh: pane, Materials: [material] });
    slot.attach(CameraPortal, { Renderer, ReflectionTexture, ...settings });
  };
  addPane('Mirror', -2.2);
  addPane('Portal', 0, {
    RenderMode: 'Portal',
    PortalTarget: root.addSlot('Far side', { Position: [-0.6, 1, 0.2], Rotation: euler(0, -90, 0) }),
  });

  // Only the camera sees the yellow marker, and it does not see the floor.
  const marker = addShape(root, 'Marker', box, paint(1, 0.9, 0.1), {
    Position: [-1.8, 0.9, 0.7],
    Scale: [0.2, 0.2, 0.2],
  });
  marker.attach(HiddenLayer);
  const RenderTexture = root.attach(RenderTextureProvider);
  root
    .addSlot('Camera', { Position: [-1.8, 0.5, -1] })
    .attach(Camera, { RenderTexture, SelectiveRender: [cube, ball, marker] });
  addShape(root, 'Monitor', pane, root.attach(UnlitMaterial, { Texture: RenderTexture }), { Position: [2.2, 1, 1.9] });
}
