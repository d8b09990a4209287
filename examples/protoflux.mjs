// antinode open examples/protoflux.mjs
import {
  addShape,
  BevelBoxMesh,
  colorX,
  float,
  Graph,
  int,
  PBS_Metallic,
  Slot,
  SphereMesh,
  TextRenderer,
  Viewpoint,
} from 'antinode';

const BALLS = 7;

export default function build(world) {
  const { root } = world;
  world.service(Viewpoint).lookAt([0, 0.5, 0], [0, 1.2, -3]);
  const floor = root.attach(BevelBoxMesh, { Size: [4, 0.1, 1] });
  addShape(root, 'Floor', floor, root.attach(PBS_Metallic), { Position: [0, -0.25, 0] });
  const mesh = root.attach(SphereMesh, { Radius: 0.2 });
  const balls = root.addSlot('Balls');

  // Each ball has a graph of its own: it takes the colour that it is sent, and hops.
  for (let index = 0; index < BALLS; index++) {
    const x = (index - (BALLS - 1) / 2) / 2;
    const material = root.attach(PBS_Metallic, { Smoothness: 0.7 });
    const ball = addShape(balls, 'Ball', mesh, material, { Position: [x, 0, 0] });
    const graph = new Graph(ball.addSlot('Hop'));
    const moveTo = (y, Curve) =>
      graph.node('TweenValue<float3>', { Target: ball.Position, To: [x, y, 0], Duration: 0.4, Curve });
    graph.onImpulse('Hop', colorX, (color) => [
      graph.write(graph.source(material.AlbedoColor), color),
      graph.startTask([moveTo(0.7, 'QuadradicOut'), moveTo(0, 'QuadradicIn')]),
    ]);
  }

  // A task that never ends sends the impulse to one ball after another, and counts.
  const graph = new Graph(root.addSlot('Conductor'));
  const hops = graph.dataModelStore(int);
  const ball = graph.node('GetChild', { Instance: balls, ChildIndex: graph.remainder(hops, BALLS) }).output(Slot);
  const color = graph.node('ColorXHue', { Hue: graph.multiply(graph.cast(hops, float), 0.09) }).output(colorX);
  const beat = [graph.trigger('Hop', ball, { value: color }), graph.increment(hops), graph.delay(0.15)];
  graph.onStart(graph.startTask(graph.asyncWhile(true, beat))).connect({ OnlyHost: true });

  // The label is evaluated only when the count changes.
  const label = root.addSlot('Label', { Position: [0, 1.3, 0] }).attach(TextRenderer, { Size: 3 });
  graph.drive(label.Text, graph.format('<b>{0:N0}</b> hops', hops));
}
