// Pango, inside sharp, is the independent typesetter and rasteriser.
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { runApp } from '../support/app.ts';
import { scratchFolder } from '../support/files.ts';

const ROWS = [
  ['Hoffig Ñ', 'noto-sans', 'NotoSans', 'Noto Sans'],
  ['日本語です', 'noto-sans-jp', 'NotoSansJP', 'Noto Sans JP'],
  ['مرحبا بالعالم', 'noto-sans-arabic', 'NotoSansArabic', 'Noto Sans Arabic'],
];
/** At the distance of 1, a metre is 200 pixels. The last rows are a far text and a near one. */
const SCRIPT = `
import { addShape, QuadMesh, srgb, TextRenderer, UnlitMaterial, Viewpoint } from 'antinode';
export default (world) => {
  Object.assign(world.service(Viewpoint), { position: [0, 0, -1], fieldOfView: 90, nearClip: 0.01 });
  const wall = world.root.addSlot('Wall', { Position: [0, 0, 20], Scale: [99, 99, 1] });
  addShape(wall, 'Quad', wall.attach(QuadMesh), wall.attach(UnlitMaterial, { TintColor: srgb(0, 0, 0) }));
  const write = (Text, y, distance) =>
    world.root.addSlot('Text', { Position: [0, y * distance, distance - 1] }).attach(TextRenderer, { Text, Size: 2.4 });
  ${JSON.stringify(ROWS)}.forEach(([text], row) => write(text, 0.8 - 0.4 * row, 1));
  write('Hoffig Ñ', -0.3, 4);
  write('I', -1.4, 0.1);
};`;

const inkOf = async (image) => sharp(await image.png().toBuffer()).trim({ background: '#000', threshold: 100 });

/** The share of ink that two pictures have in common, and how their proportions differ. */
async function compare(ours, theirs) {
  const { data, info } = await ours.greyscale().raw().toBuffer({ resolveWithObject: true });
  const reference = await theirs.png().toBuffer({ resolveWithObject: true });
  const other = await sharp(reference.data)
    .resize(info.width, info.height, { fit: 'fill' })
    .greyscale()
    .raw()
    .toBuffer();
  // Our edges are blended in linear light.
  const coverage = [...data].map((value) => 255 * (value / 255) ** 2.2);
  const total = (pick) => coverage.reduce((sum, value, at) => sum + pick(value, other[at]), 0);
  return { overlap: total(Math.min) / total(Math.max), width: info.width / reference.info.width };
}

test('three scripts look as Pango sets them, and edges stay sharp near and far', async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'text.mjs'), SCRIPT);
  const args = ['text.mjs', '--headless', '--size', '400x400', '--frames', '1', '--screenshot', 'out.png'];
  expect(await runApp(args, { cwd })).toMatchObject({ code: 0 });
  const strip = (top, height) =>
    sharp(join(cwd, 'out.png')).removeAlpha().extract({ left: 0, top, width: 400, height });
  const pango = ([text, folder, file, family], pixels) => {
    const fontfile = createRequire(import.meta.url).resolve(
      `@expo-google-fonts/${folder}/400Regular/${file}_400Regular.ttf`,
    );
    return inkOf(
      sharp({ text: { text, fontfile, font: `${family} ${pixels * 8}`, dpi: 72 } }).extend({ top: 9, left: 9 }),
    );
  };

  for (const [row, sample] of ROWS.entries()) {
    const { overlap, width } = await compare(await inkOf(strip(80 * row, 80)), await pango(sample, 48));
    expect(overlap, sample[0]).toBeGreaterThan(0.75);
    expect(width * 8, sample[0]).toBeCloseTo(1, 1);
  }
  expect((await compare(await inkOf(strip(245, 24)), await pango(ROWS[0], 12))).overlap).toBeGreaterThan(0.5);

  // A stem of 0.09 em is 43 pixels wide here, from a field in which it is 4 texels.
  const across = [...(await strip(380, 1).greyscale().raw().toBuffer())];
  expect(across.filter((value) => value > 187).length).toBeCloseTo(43, -0.7);
  expect(across.filter((value) => value > 5 && value < 250).length).toBeLessThanOrEqual(2);
});
