// Rich text in three scripts, near and far.
import { addShape, QuadMesh, srgb, TextRenderer, UnlitMaterial, Viewpoint } from 'antinode';

const TAGS = `<size=150%><b>Antinode</b></size> <color=hero.cyan>sets <i>fine</i> office text</color>
<u>under</u> <s>struck</s> <mark=#ff0>marked</mark> H<sub>2</sub>O x<sup>2</sup> <smallcaps>Small Caps</smallcaps> <alpha=#40>faint</alpha>
<color=hero.yellow>日本語の文章も、鮮明に表示されます。</color>
<color=hero.green>مرحبا بالعالم 123 (Antinode) نص عربي</color>`;
const PARAGRAPH =
  'Lines wrap where Unicode allows, and justified ones fill their bounds. Ünïcödé, Ελληνικά и кириллица come with the default font.';

export default function build(world) {
  Object.assign(world.service(Viewpoint), { position: [0, 0, -1.3], fieldOfView: 60 });
  const wall = world.root.addSlot('Wall', { Position: [0, 0, 9], Scale: [30, 20, 1] });
  addShape(wall, 'Quad', wall.attach(QuadMesh), wall.attach(UnlitMaterial, { TintColor: srgb(0.07, 0.08, 0.11) }));
  const write = (Position, values) => world.root.addSlot('Text', { Position }).attach(TextRenderer, values);

  write([0, 0.42, 0], { Text: TAGS, LineHeight: 1 });
  write([-0.75, -0.2, 0], {
    Text: PARAGRAPH,
    Size: 0.6,
    HorizontalAlign: 'Justify',
    Bounded: true,
    BoundsSize: [0.9, 0.5],
  });
  write([0.09, -0.04, -1.05], { Text: 'g鮮ع', Color: srgb(1, 0.46, 0.46) });
  for (const z of [1, 3, 6])
    write([-0.5 * (z + 1.3), -(0.34 + z * 0.025) * (z + 1.3), z], { Text: `${z + 1.3} metres away, 遠くの文字` });
}
