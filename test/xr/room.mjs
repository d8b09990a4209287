// A small world for the tests. It prints where the user and the box are, a line of JSON for each update.
import {
  addShape,
  BoxCollider,
  BoxMesh,
  Component,
  Grabbable,
  register,
  srgb,
  UnlitMaterial,
  Users,
  Viewpoint,
} from 'antinode';

const placeOf = (slot) => (slot?.Active.value ? slot.globalPosition : null);

class Reporter extends Component.with({}) {
  onUpdate() {
    const { Head, LeftHand, RightHand } = this.world.service(Users).local;
    const [head, left, right] = [Head, LeftHand, RightHand].map(({ target }) => placeOf(target));
    console.log(JSON.stringify({ head, left, right, box: placeOf(this.slot) }));
  }
}
register(Reporter, 'Tests', '[Tests]Tests.Reporter');

export default function build(world) {
  const { root } = world;
  const mesh = root.attach(BoxMesh);
  const add = (name, color, Position, Scale) =>
    addShape(root, name, mesh, root.attach(UnlitMaterial, { TintColor: srgb(...color) }), { Position, Scale });
  add('Floor', [0.4, 0.4, 0.4], [0, -0.05, 0], [12, 0.1, 12]);
  add('Post', [0, 1, 0], [-1, 1, 3], [0.3, 2, 0.3]);
  const box = add('Box', [1, 0, 0], [0.2, 1.3, 2], [0.5, 0.5, 0.5]);
  box.attach(BoxCollider, { Size: [1, 1, 1] });
  box.attach(Grabbable);
  world.service(Viewpoint).lookAt([0, 1.6, 1], [0, 1.6, 0]);
  box.attach(Reporter);
}
