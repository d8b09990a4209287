import { join } from 'node:path';
import { ResoniteLink } from '@eth0fox/tsrl';
import sharp from 'sharp';
import { expect, it, vi } from 'vitest';
import { WebSocket } from 'ws';
import { startApp, until } from '../support/app.ts';
import { scratchFolder } from '../support/files.ts';
import { engine, reference } from './client.ts';

it('a third-party client builds a textured mesh, and the screenshot shows it', async () => {
  const picture = join(scratchFolder(), 'built.png');
  const app = startApp(['--empty', '--headless', '--size', '96x96', '--link', '0', '--screenshot', picture]);
  const [address] = await until(() => /ws:\/\/localhost:\d+\//.exec(app.output.stderr));
  vi.stubGlobal('WebSocket', WebSocket);
  const link = await ResoniteLink.connect(address);

  const corners = [
    [0, 0],
    [0, 1],
    [1, 1],
    [1, 0],
  ];
  const mesh = await link.importMeshJSON({
    vertices: corners.map(([x, y]) => ({ position: { x, y, z: 0 }, uvs: [{ $type: '2D', uv: { x, y } }] })),
    submeshes: [{ $type: 'trianglesFlat', vertexIndices: [0, 1, 2, 0, 2, 3] }],
  });
  const [red, green, blue, yellow] = [
    [255, 0, 0],
    [0, 255, 0],
    [0, 0, 255],
    [255, 255, 0],
  ];
  const texture = await link.importTexture2DRawData(
    2,
    2,
    Uint8Array.from([red, green, blue, yellow].flatMap((rgb) => [...rgb, 255])),
  );
  const slot = await link.slotAdd('Root', { name: { $type: 'string', value: 'Flag' } });
  const add = async (type, members) => reference(await link.componentAdd(slot, engine(type), members));
  const Texture = await add('StaticTexture2D', {
    URL: { $type: 'Uri', value: texture },
    FilterMode: { $type: 'enum?', value: 'Point' },
  });
  await add('MeshRenderer', {
    Mesh: await add('StaticMesh', { URL: { $type: 'Uri', value: mesh } }),
    Materials: { $type: 'list', elements: [await add('UnlitMaterial', { Texture })] },
  });
  expect((await link.slotGet(slot)).components).toHaveLength(4);
  await expect(link.slotGet('nowhere')).rejects.toBe("Slot with ID 'nowhere' not found.");
  link.socket.close();

  expect((await app.exited).code).toBe(0);
  const pixels = await sharp(picture).removeAlpha().raw().toBuffer();
  const at = (x, y) => [...pixels.subarray(3 * (96 * y + x), 3 * (96 * y + x + 1))];
  expect([at(24, 72), at(72, 72), at(24, 24), at(72, 24)]).toEqual([red, green, blue, yellow]);
});
