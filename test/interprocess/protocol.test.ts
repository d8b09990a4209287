import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sharedBufferName } from '../../interprocess/memory/shared-views.ts';
import * as structCodecs from '../../interprocess/protocol/generated/structs.ts';
import * as protocol from '../../interprocess/protocol/index.ts';
import { commandFromJson, commandToJson } from '../../interprocess/protocol/json.ts';
import { commands } from '../../interprocess/protocol/schema/commands.ts';
import { hasSharedData, readSharedJson, readSharedLines } from '../support/files.ts';

const { decodeCommand, encodeCommand, make, ProtocolError } = protocol;
const hexOf = (bytes) => Buffer.from(bytes).toString('hex');

describe.skipIf(!hasSharedData)('official conformance data', () => {
  test('every command vector encodes and decodes', () => {
    const vectors = readSharedLines('protocol/vectors.jsonl');
    expect(new Set(vectors.map((vector) => vector.type))).toEqual(new Set(Object.keys(commands)));
    for (const { type, value, decoded, hex, case: name } of vectors) {
      expect(hexOf(encodeCommand(commandFromJson(type, value))), `${type} ${name}`).toBe(hex);
      const json = JSON.parse(commandToJson(decodeCommand(Buffer.from(hex, 'hex'))));
      expect(json, `${type} ${name}`).toEqual({ type, value: decoded ?? value });
    }
  });

  test('every struct row reads and writes, whole and in place', () => {
    for (const { type, value, hex } of readSharedLines('protocol/struct-rows.jsonl')) {
      const view = new DataView(Uint8Array.from(Buffer.from(hex, 'hex')).buffer);
      expect(structCodecs[`read${type}`](view, 0), type).toEqual(value);
      const source = new protocol[`${type}Row`](view);
      const target = new protocol[`${type}Row`]();
      for (const field of Object.keys(value)) {
        expect(source[field], `${type}.${field}`).toEqual(value[field]);
        target[field] = value[field];
      }
      expect(hexOf(target.view.buffer), type).toBe(hex);
      const whole = new DataView(new ArrayBuffer(view.byteLength));
      structCodecs[`write${type}`](whole, 0, value);
      expect(hexOf(whole.buffer), type).toBe(hex);
    }
  });

  test('enums and defaults match the layouts', () => {
    const layouts = readSharedJson('protocol/layouts.json');
    for (const [name, { values }] of Object.entries(layouts.enums)) expect(protocol[name], name).toEqual(values);
    for (const [name, { nonZeroDefaults = {} }] of Object.entries(layouts.classes)) {
      for (const [field, value] of Object.entries(nonZeroDefaults)) {
        expect(Number(make[name]()[field]), `${name}.${field}`).toBeCloseTo(Number(value), 6);
      }
    }
  });

  test('mesh layouts', () => {
    for (const { value, layout, case: name } of readSharedLines('protocol/mesh-layouts.jsonl')) {
      if (layout) expect(protocol.meshLayout(value), name).toEqual(layout);
      else expect(() => protocol.meshLayout(value), name).toThrow(/2 GiB/);
    }
  });

  test('texture formats', () => {
    for (const format of readSharedJson('protocol/texture-formats.json')) {
      const block = protocol.TEXTURE_BLOCKS.get(format.value);
      expect(block, format.name).toEqual({ size: format.blockWidth, bytes: format.bytesPerBlock });
      expect(protocol.mipStartBytes(block, 14400)).toBe(Math.round((14400 * format.bitsPerPixel) / 8));
      for (const { width, height, bytes } of format.sizes) {
        expect(protocol.textureLevelBytes(block, width, height), format.name).toBe(bytes);
      }
    }
  });

  test('packed ids and buffer names', () => {
    const data = readSharedJson('protocol/id-packing.json');
    for (const [packer, rules] of [
      [protocol.packedTexture, data.TextureAssetType],
      [protocol.packedMeshRenderer, data.MeshRendererType],
    ]) {
      for (const { id, type, packed } of rules.cases) {
        expect([packer.pack(type, id), packer.kind(packed), packer.id(packed)]).toEqual([packed, type, id]);
      }
      expect(packer.pack(1, -1)).toBe(rules.packOfMinusOne);
      expect(() => packer.pack(0, rules.refusedId)).toThrow(ProtocolError);
    }
    for (const { prefix, bufferId, name } of data.viewNames) expect(sharedBufferName(prefix, bufferId)).toBe(name);
  });
});

test('a command is its tag, then its fields in little-endian order', () => {
  expect(hexOf(encodeCommand(make.ShaderUpload({ assetId: 258, file: 'é' })))).toBe('180000000201000001000000e900');
});

test('every command survives a round trip with its defaults', () => {
  expect(Object.keys(commands)).toHaveLength(74);
  for (const name of Object.keys(commands)) expect(decodeCommand(encodeCommand(make[name]()))).toEqual(make[name]());
});

test('a message cut at any byte is refused', () => {
  const whole = encodeCommand(make.FrameSubmitData({ renderSpaces: [make.RenderSpaceUpdate()] })).slice();
  for (let length = 0; length < whole.length; length++) {
    expect(() => decodeCommand(whole.subarray(0, length))).toThrow(ProtocolError);
  }
});

test('random bytes decode or raise ProtocolError, nothing else', () => {
  const property = fc.property(fc.integer({ min: 0, max: 80 }), fc.uint8Array({ maxLength: 300 }), (tag, body) => {
    try {
      return decodeCommand(Uint8Array.of(tag, 0, 0, 0, ...body)).$type === Object.keys(commands)[tag];
    } catch (error) {
      return error instanceof ProtocolError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test('JSON that does not fit the schema is refused by path', () => {
  expect(() => commandFromJson('Nope', {})).toThrow('"Nope" is not a Renderite command');
  expect(() => commandFromJson('MeshUnload', {})).toThrow('MeshUnload.assetId is missing');
  expect(() => commandFromJson('MeshUnload', { assetId: 2 ** 31 })).toThrow('to 2147483647');
  expect(() => commandFromJson('MeshUnload', { assetId: 1, assetID: 1 })).toThrow('has no field "assetID"');
});
