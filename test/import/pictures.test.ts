import { join } from 'node:path';
import { KHRMaterialsUnlit } from '@gltf-transform/extensions';
import sharp from 'sharp';
import { expect, it } from 'vitest';
import { runApp } from '../support/app.ts';
import { scratchFolder } from '../support/files.ts';
import { io, png, square, written } from './models.ts';

const SIZE = 64;
const COLORS = { red: [255, 0, 0], green: [0, 255, 0], blue: [0, 0, 255], yellow: [255, 255, 0] };

/** The middle of the pixels of each colour, rightward and downward. */
async function photograph(path, ...options) {
  const out = join(scratchFolder(), 'out.png');
  const result = await runApp([path, '--headless', '--size', `${SIZE}x${SIZE}`, '--screenshot', out, ...options]);
  expect(result.code, result.stderr).toBe(0);
  const pixels = await sharp(out).raw().toBuffer();
  const middleOf = (color) => {
    const found = [...Array(SIZE * SIZE).keys()].filter((at) =>
      color.every((value, i) => Math.abs(pixels[at * 3 + i] - value) < 24),
    );
    const mean = (read) => found.reduce((sum, at) => sum + read(at), 0) / found.length;
    return { x: mean((at) => at % SIZE), y: mean((at) => Math.floor(at / SIZE)) };
  };
  return Object.fromEntries(Object.entries(COLORS).map(([name, color]) => [name, middleOf(color)]));
}

it('draws a model unmirrored and upright, moves its skin and morph, and draws the same from a saved world', async () => {
  const { document, material, primitive, node, scene, accessor, texture, animate } = square();
  const quarters = await png(
    2,
    2,
    Object.values(COLORS).flatMap((color) => [...color, 255]),
  );
  material.setExtension('KHR_materials_unlit', document.createExtension(KHRMaterialsUnlit).createUnlit());
  material
    .setBaseColorTexture((await texture(0, 0, 0, 0)).setImage(quarters))
    .getBaseColorTextureInfo()
    .setMagFilter(9728);
  // In the first half second a joint halves the width from the right, and a morph halves the height from the top.
  const joint = document.createNode();
  scene.addChild(joint);
  node.setSkin(document.createSkin().addJoint(joint));
  primitive
    .setAttribute('JOINTS_0', accessor('VEC4', Array(16).fill(0), Uint8Array))
    .setAttribute('WEIGHTS_0', accessor('VEC4', Array(4).fill([1, 0, 0, 0]).flat()))
    .addTarget(
      document
        .createPrimitiveTarget()
        .setAttribute('POSITION', accessor('VEC3', [0, 0, 0, 0, 0, 0, 0, -1, 0, 0, -1, 0])),
    );
  const clip = document.createAnimation();
  animate(clip, joint, 'scale', 'LINEAR', [0, 1], accessor('VEC3', [1, 1, 1, 0, 1, 1]));
  animate(clip, node, 'weights', 'LINEAR', [0, 1], accessor('SCALAR', [0, 1]));
  const [model, world] = [written('flag.glb', await io.writeBinary(document)), join(scratchFolder(), 'flag.antinode')];

  const start = await photograph(model, '--frames', '1', '--save', world);
  const side = 2 * (start.green.x - start.red.x);
  expect(side).toBeGreaterThan(SIZE / 4);
  expect(Math.abs(start.blue.y - start.red.y - side / 2)).toBeLessThan(1.5);
  expect([start.yellow.x, start.yellow.y]).toEqual([start.green.x, start.blue.y]);

  const later = await photograph(world, '--frames', '29');
  expect(Math.abs(start.green.x - later.green.x - (side * 3) / 8)).toBeLessThan(1.5);
  expect(Math.abs(later.green.y - start.green.y - (side * 3) / 8)).toBeLessThan(1.5);
  expect(Math.abs(later.blue.y - start.blue.y - side / 8)).toBeLessThan(1.5);
});
