import { KHRMaterialsUnlit } from '@gltf-transform/extensions';
import { describe, expect, it } from 'vitest';
import { hasSharedData, sharedPath } from '../support/files.ts';
import { expectClose, io, opened, square, written } from './models.ts';

/** Opens the square, with one texture, as an avatar whose JSON `edit` completes. */
async function avatar(edit, prepare = () => {}) {
  const { document, material, texture } = square();
  material.setBaseColorFactor([0.8, 0.8, 1, 1]).setBaseColorTexture(await texture(10, 200, 30, 255));
  prepare(material, document);
  const { json, resources } = await io.writeJSON(document);
  for (const resource of [...json.buffers, ...json.images]) {
    resource.uri = `data:application/octet-stream;base64,${Buffer.from(resources[resource.uri]).toString('base64')}`;
  }
  edit(json);
  return (await opened(written('avatar.vrm', JSON.stringify(json)))).material;
}

const vrm1 = (mtoon) => (json) => Object.assign(json.materials[0], { extensions: { VRMC_materials_mtoon: mtoon } });
const vrm0 = (material) => (json) => Object.assign(json, { extensions: { VRM: { materialProperties: [material] } } });

/** The ramp's sRGB bytes for a cosine between the normal and the light. */
function rampAt(material, cosine) {
  const { width, pixels } = material.ShadowRamp.target.asset;
  const at = Math.floor(((cosine + 1) / 2) * width) * 4;
  return [...pixels.subarray(at, at + 3)];
}

describe('avatars', () => {
  it("turns VRM 1's shade into a ramp, and keeps its outline, rim and matcap", async () => {
    const material = await avatar(
      vrm1({
        shadeColorFactor: [0.4, 0, 1],
        shadingShiftFactor: -0.5,
        shadingToonyFactor: 0.8,
        outlineWidthMode: 'worldCoordinates',
        outlineWidthFactor: 0.004,
        outlineWidthMultiplyTexture: { index: 0 },
        parametricRimColorFactor: [0, 0.5, 0],
        parametricRimFresnelPowerFactor: 1,
        matcapTexture: { index: 0 },
      }),
    );
    // Half of the base's red is 188 in sRGB. The light rises from a cosine of 0.3 to one of 0.7.
    expect(rampAt(material, 0.28)).toEqual([188, 0, 255]);
    expectClose(rampAt(material, 0.5), [225, 188, 255], 4);
    expect(rampAt(material, 0.72)).toEqual([255, 255, 255]);
    expect([material.Outline.value, material.RimRange.value]).toEqual(['Lit', 0.5]);
    expect(material.OutlineWidth.value).toBeCloseTo(0.4);
    expect(material.OutlineMask.target.asset.pixels[0]).toBe(200);
    expect([...material.Matcap.target.asset.pixels]).toEqual([10, 200, 30, 255]);
  });

  it("reads VRM 0's properties, whose colours are sRGB", async () => {
    const material = await avatar(
      vrm0({
        shader: 'VRM/MToon',
        renderQueue: 2501,
        floatProperties: { _ShadeShift: -0.5, _ShadeToony: 1, _OutlineWidthMode: 1, _OutlineWidth: 0.2, _BlendMode: 3 },
        vectorProperties: { _ShadeColor: [0, 0, 0.4, 1] },
      }),
      (source) => source.setAlphaMode('BLEND').setDoubleSided(true),
    );
    expect([rampAt(material, -0.52), rampAt(material, -0.48)]).toEqual([
      [0, 0, 102],
      [255, 255, 255],
    ]);
    expect(material.OutlineWidth.value).toBeCloseTo(0.2);
    const members = ['Outline', 'BlendMode', 'ZWrite', 'RenderQueue', 'Culling'].map((name) => material[name].value);
    expect(members).toEqual(['Emissive', 'Alpha', 'On', 2501, 'Off']);
  });

  it('takes values of the wrong type as absent', async () => {
    const material = await avatar(
      vrm1({ shadeColorFactor: 'dark', shadingToonyFactor: null, matcapTexture: { index: 9 } }),
    );
    expect([rampAt(material, -0.2), material.Matcap.target]).toEqual([[0, 0, 0], null]);
  });

  it('leaves an unlit material unlit', async () => {
    const material = await avatar(vrm0({ shader: 'VRM/UnlitTexture' }), (source, document) =>
      source.setExtension('KHR_materials_unlit', document.createExtension(KHRMaterialsUnlit).createUnlit()),
    );
    expect(material.type.name).toBe('UnlitMaterial');
  });

  it.skipIf(!hasSharedData)('gives the toon material to an avatar that has no MToon', async () => {
    const { material } = await opened(sharedPath('samples/models/cryptovoxels.vrm'));
    expect(material.type.name).toBe('XiexeToonMaterial');
    expect(rampAt(material, -0.5)[0]).toBeLessThan(rampAt(material, 0.5)[0]);
  });
});
