// A swinging ball whose graph is probed. In the window, press Play on a line to see the motion again; L closes it.
import {
  addShape,
  FlightRecorder,
  float,
  float3,
  Graph,
  impulseProbe,
  int,
  openRecorder,
  PBS_Metallic,
  SphereMesh,
  srgb,
  ValueField,
  Viewpoint,
  valueProbe,
} from 'antinode';

export default function build(world) {
  const { root } = world;
  const paint = root.attach(PBS_Metallic, { AlbedoColor: srgb(0.9, 0.35, 0.1) });
  const ball = addShape(root, 'Ball', root.attach(SphereMesh, { Radius: 0.15 }), paint, { Position: [0, 2, 0] });
  const recorder = root.addSlot('Recorder').attach(FlightRecorder);

  const graph = new Graph(root.addSlot('Swing'));
  const [position, angle, steps] = [
    graph.source(ball.Position),
    graph.store(float),
    graph.source(root.attach(ValueField(int)).Value),
  ];
  const x = graph.multiply(graph.node('Sin_Float', { N: angle }).output(float), 2);
  const swing = [
    graph.write(angle, graph.add(angle, 0.03)),
    graph.write(position, graph.node('Pack_Float3', { X: x, Y: 2 }).output(float3)),
    graph.increment(steps),
    impulseProbe(graph, '<color=orange>Swing</color>'),
  ];
  graph.onUpdate(graph.if(graph.source(recorder.Recording), swing));
  valueProbe(graph, 'Position', position, (logged) => graph.write(position, logged));
  valueProbe(graph, 'Angle', angle, (logged) => graph.write(angle, logged));
  valueProbe(graph, 'Steps', steps);

  recorder.LinkProbes(graph.slot);
  // One line for each impulse is enough, so the values do not log their own changes.
  for (const link of recorder.links.slice(1)) link.Triggers.value = false;
  world.service(Viewpoint).lookAt([0, 0, 0], [0, 0, -4]);
  const { panel } = openRecorder(recorder);
  panel.Scale.value = panel.scale.map((part) => part * 0.8);
}
