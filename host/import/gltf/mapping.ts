import type { Material, TextureInfo } from '@gltf-transform/core';
import type { PBRSpecularGlossiness, Transform } from '@gltf-transform/extensions';

/** Which texture coordinates a map reads, and the 3x2 matrix, column by column, that it applies to them. */
export interface UvMapping {
  readonly set: number;
  readonly matrix: readonly number[];
}

export function specularGlossinessOf(material: Material): PBRSpecularGlossiness | null {
  return material.getExtension('KHR_materials_pbrSpecularGlossiness');
}

export function mappingOfMap(info: TextureInfo | null | undefined): UvMapping {
  const transform = info?.getExtension<Transform>('KHR_texture_transform');
  const [scaleU, scaleV] = transform?.getScale() ?? [1, 1];
  const angle = transform?.getRotation() ?? 0;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return {
    set: transform?.getTexCoord() ?? info?.getTexCoord() ?? 0,
    matrix: [cos * scaleU, -sin * scaleU, sin * scaleV, cos * scaleV, ...(transform?.getOffset() ?? [0, 0])],
  };
}

/**
 * Resonite's materials read all their maps at the first coordinates, and cannot rotate them. So the mapping of the
 * material's most visible map is applied to the mesh.
 */
export function mappingOf(material: Material | null): UvMapping {
  const glossy = material && specularGlossinessOf(material);
  return mappingOfMap(
    glossy?.getDiffuseTextureInfo() ??
      material?.getBaseColorTextureInfo() ??
      material?.getEmissiveTextureInfo() ??
      material?.getNormalTextureInfo() ??
      glossy?.getSpecularGlossinessTextureInfo() ??
      material?.getMetallicRoughnessTextureInfo() ??
      material?.getOcclusionTextureInfo(),
  );
}
