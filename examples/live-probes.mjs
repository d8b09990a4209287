// antinode open examples/live-probes.mjs
// Two mirror balls with a red box going round each. The left one's probe is baked once, so its reflection stands
// still; the right one's is realtime, and its spherical harmonics are the world's ambient light.
import {
  AmbientLightSH2,
  addDaylight,
  addShape,
  BoxMesh,
  PBS_Metallic,
  ReflectionProbe,
  ReflectionProbeSH2,
  SphereMesh,
  Spinner,
  srgb,
  UnlitMaterial,
  Viewpoint,
} from 'antinode';

export default function build(world) {
  const { root } = world;
  const daylight = root.addSlot('Daylight');
  addDaylight(daylight);
  const [box, ball] = [root.attach(BoxMesh), root.attach(SphereMesh)];
  const chrome = root.attach(PBS_Metallic, { Metallic: 1, Smoothness: 1 });
  const red = root.attach(UnlitMaterial, { TintColor: srgb(1, 0.1, 0.1) });
  addShape(root, 'Lawn', box, root.attach(PBS_Metallic, { AlbedoColor: srgb(0.2, 0.6, 0.2) }), { Scale: [8, 0.1, 8] });

  const [baked, realtime] = [-1.2, 1.2].map((x) => {
    const slot = addShape(root, 'Ball', ball, chrome, { Position: [x, 0.8, 0] });
    const orbit = slot.addSlot('Orbit');
    orbit.attach(Spinner, { _speed: [0, 300, 0] });
    addShape(orbit, 'Box', box, red, { Position: [0.6, 0, -0.7], Scale: [0.3, 0.3, 0.3] });
    return slot.attach(ReflectionProbe, {
      BoxSize: [1.1, 1.1, 1.1],
      BlendDistance: 0.05,
      Resolution: 64,
      NearClip: 0.05,
    });
  });
  baked.Bake();
  realtime.assign({ ProbeType: 'Realtime', TimeSlicing: 'NoTimeSlicing' });

  const harmonics = realtime.slot.attach(ReflectionProbeSH2, { Probe: realtime });
  const ambient = [...daylight.subtree()]
    .flatMap((slot) => slot.components)
    .find((each) => each instanceof AmbientLightSH2);
  world.observe({
    memberChanged: (member) => {
      if (member === harmonics.AmbientLight) ambient.AmbientLight.value = member.value;
    },
  });
  world.service(Viewpoint).lookAt([0, 0.8, 0], [0, 1.2, -2.6]);
}
