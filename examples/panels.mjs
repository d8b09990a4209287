// Two panels beside a ring: one changes it, and one lists ten thousand rows. Press I for the inspector.
import { addPanel, addShape, euler, PBS_Metallic, Spinner, srgb, THEME, TorusMesh, Viewpoint } from 'antinode';

const METALS = { Gold: srgb(1, 0.77, 0.42), Copper: srgb(0.95, 0.55, 0.42), Steel: srgb(0.7, 0.74, 0.8) };

export default function build(world) {
  const { root } = world;
  const metal = root.attach(PBS_Metallic, { AlbedoColor: METALS.Gold, Metallic: 1, Smoothness: 0.7 });
  const mesh = root.attach(TorusMesh, { MajorRadius: 0.09, MinorRadius: 0.03 });
  const ring = addShape(root, 'Ring', mesh, metal, { Rotation: euler(60, 0, 20) });
  const spinner = ring.attach(Spinner, { _speed: [20, 45, 0] });

  const ui = addPanel(
    root,
    'Ring',
    { size: [340, 440], isWindow: true },
    { Position: [-0.33, 0, 0], Rotation: euler(0, -12, 0) },
  );
  ui.text('Drag a panel by its <b>background</b> to move it.', { isRich: true, wraps: true, color: THEME.muted });
  ui.textField(ring.name, (name) => ring.Name.assign(name));
  ui.checkbox('Spinning', spinner.Enabled);
  const choices = ui.column({ background: THEME.card, padding: 10, spacing: 0 });
  for (const [name, color] of Object.entries(METALS)) choices.radio(name, metal.AlbedoColor, color);
  const polish = ui.row();
  polish.text('Polish', { width: 60 });
  const { Value } = polish.slider({ Value: metal.Smoothness.value });
  Value.onChange(() => metal.Smoothness.assign(Value.value));
  ui.space();
  const sizes = ui.grid([90, 34]);
  for (const [name, scale] of Object.entries({ Small: 0.5, Medium: 1, Large: 1.3 })) {
    sizes.button(name, () => ring.Scale.assign([scale, scale, scale]));
  }

  const table = addPanel(
    root,
    'Squares',
    { size: [340, 440], isWindow: true },
    { Position: [0.33, 0, 0], Rotation: euler(0, 12, 0) },
  );
  const fillRow = (number, row) => {
    row.text(`${number}`, { align: 'Right', width: 60, color: THEME.muted });
    row.text((number ** 2).toLocaleString('en'), { align: 'Right' });
    row.space({ width: 8 });
  };
  const list = table.list(28, fillRow, { background: THEME.well });
  list.show(Array.from({ length: 10_000 }, (_, index) => index + 1));
  table.button('Go to 5,000', () => list.reveal(5000), { background: THEME.primary });

  world.service(Viewpoint).lookAt([0, 0, 0], [0, 0.03, -0.66]);
}
