// Every shader, side by side: antinode open examples/materials.mjs
import {
  addDaylight,
  addShape,
  BoxMesh,
  euler,
  IcoSphereMesh,
  Mesh,
  PBS_Metallic,
  QuadMesh,
  SHADER_NAMES,
  ShaderMaterial,
  StaticMesh,
  StaticTexture2D,
  srgb,
  Texture2D,
  UnlitMaterial,
  Viewpoint,
} from 'antinode';
import { MESHES } from './materials/meshes.mjs';
import { SETTINGS } from './materials/settings.mjs';
import { TEXTURES } from './materials/textures.mjs';

const COLUMNS = 15;
const ROWS = Math.ceil(SHADER_NAMES.length / COLUMNS);
const [CELL_WIDTH, CELL_HEIGHT] = [1.4, 1.575];
const VIEW_DISTANCE = 60;
const TEXTURE_SIDE = 256;
const LETTERS_PER_LINE = 17;
const WORD_START = /[ _]|transparent|specular|segment|double|unlit|shader|override/g;

const mapValues = (table, change) =>
  Object.fromEntries(Object.entries(table).map(([name, value]) => [name, change(value)]));

function addTexture(root, { paint, isLinear, clamps }) {
  const place = (step) => (step + 0.5) / TEXTURE_SIDE;
  const texels = new Uint8ClampedArray(TEXTURE_SIDE ** 2 * 4);
  for (let at = 0; at < TEXTURE_SIDE ** 2; at++) {
    const color = paint(place(at % TEXTURE_SIDE), place(Math.floor(at / TEXTURE_SIDE)));
    for (let channel = 0; channel < 4; channel++) texels[at * 4 + channel] = color[channel] * 255;
  }
  const pixels = new Uint8Array(texels.buffer);
  const picture = { width: TEXTURE_SIDE, height: TEXTURE_SIDE, pixels, profile: isLinear ? 'Linear' : 'sRGB' };
  const wrap = clamps ? 'Clamp' : 'Repeat';
  return root.attach(StaticTexture2D, {
    URL: root.world.assets.add(Texture2D, picture),
    WrapModeU: wrap,
    WrapModeV: wrap,
  });
}

function addLabel(slot, name, square) {
  const breaks = [...name.matchAll(WORD_START)].map(({ index }) => index);
  const [split] = breaks.sort((a, b) => Math.abs(a - name.length / 2) - Math.abs(b - name.length / 2));
  const lines = name.length > LETTERS_PER_LINE ? [name.slice(0, split), name.slice(split)] : [name];
  const spans = lines.map((line, at) => `<text x="128" y="${25 + at * 28}">${line}</text>`).join('');
  const style = 'font-family="sans-serif" font-size="26" text-anchor="middle" fill="white"';
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="256" height="64"><g ${style}>${spans}</g></svg>`;
  const Texture = slot.attach(StaticTexture2D, { URL: slot.world.assets.addFile(Buffer.from(svg), 'svg') });
  const material = slot.attach(UnlitMaterial, { Texture, BlendMode: 'Alpha' });
  addShape(slot, 'Label', square, material, { Position: [0, -0.8, 0], Scale: [CELL_WIDTH, CELL_WIDTH / 4, 1] });
}

function settingsOf(name) {
  const entries = SETTINGS.filter(({ stems }) => stems.test(name));
  return Object.assign({}, ...entries, { properties: Object.assign({}, ...entries.map((entry) => entry.properties)) });
}

function addMaterial(slot, name, { keywords = [], queue = -1, properties }, textures) {
  const material = slot.attach(ShaderMaterial, { Shader: name, Keywords: keywords, RenderQueue: queue });
  for (const [property, value] of Object.entries(properties)) {
    if (typeof value === 'number') material.Floats.put(property, value);
    else if (typeof value === 'string') material.Textures.put(property, textures[value]);
    else if (value.floats) material.FloatArrays.put(property, value.floats);
    else if (value.vectors) material.VectorArrays.put(property, value.vectors);
    else material.Vectors.put(property, value);
  }
  return material;
}

export default function build(world) {
  const { root } = world;
  const textures = mapValues(TEXTURES, (texture) => addTexture(root, texture));
  const meshes = {
    ...mapValues(MESHES, (mesh) => root.attach(StaticMesh, { URL: world.assets.add(Mesh, mesh) })),
    box: root.attach(BoxMesh),
    facets: root.attach(IcoSphereMesh, { Subdivisions: 1, FlatShading: true }),
  };
  const square = root.attach(QuadMesh);
  const tiles = root.attach(UnlitMaterial, { Texture: textures.tiles });
  const slate = root.attach(PBS_Metallic, { AlbedoColor: srgb(0.3, 0.32, 0.36), Smoothness: 0 });
  const wall = root.attach(UnlitMaterial, { TintColor: srgb(0.16, 0.17, 0.2) });
  addShape(root, 'Wall', square, wall, {
    Position: [0, 0, 1],
    Scale: [COLUMNS * CELL_WIDTH * 1.1, ROWS * CELL_HEIGHT * 1.1, 1],
  });

  for (const [index, name] of SHADER_NAMES.entries()) {
    const x = ((index % COLUMNS) - (COLUMNS - 1) / 2) * CELL_WIDTH;
    const y = ((ROWS - 1) / 2 - Math.floor(index / COLUMNS)) * CELL_HEIGHT + 0.17;
    const cell = root.addSlot(name, { Position: [x, y, 0] });
    const settings = settingsOf(name);
    const pose = settings.mesh === 'box' ? { Rotation: euler(-25, 35, 0), Scale: [0.7, 0.7, 0.7] } : {};
    addShape(cell, 'Sample', meshes[settings.mesh ?? 'sphere'], addMaterial(cell, name, settings, textures), pose);
    if (settings.isOnTiles) addShape(cell, 'Card', square, tiles, { Position: [0, 0, 0.55], Scale: [1.2, 1.2, 1] });
    if (settings.isBarred)
      addShape(cell, 'Bar', meshes.box, slate, { Position: [0, 0, -0.5], Scale: [1.2, 0.25, 0.4] });
    addLabel(cell, name, square);
  }

  addDaylight(root);
  const view = world.service(Viewpoint);
  view.fieldOfView = (2 * Math.atan((ROWS * CELL_HEIGHT) / 2 / VIEW_DISTANCE) * 180) / Math.PI;
  view.nearClip = 0.5;
  view.lookAt([0, 0, 0], [0, 0, -VIEW_DISTANCE]);
}
