import type { WireMesh } from '../wire-host/meshes.ts';
import { sphere } from '../wire-host/shapes.ts';

const MESH_COUNT = 20;
const MATERIAL_COUNT = 50;
/** With 20 meshes, this makes 700 pairs of mesh and material. */
const MATERIALS_PER_MESH = 35;
const MOVING_COUNT = 1000;
const SPACING = 1.5;

export interface CrowdOptions {
  readonly count: number;
  /** How many objects are removed, and as many added, each frame. */
  readonly churn: number;
}

export interface Member {
  readonly mesh: number;
  readonly material: number;
  readonly position: number[];
  readonly rotation: number[];
}

/** To be applied in this order. Removing moves the last member into the gap, as in the protocol. */
export interface CrowdChanges {
  readonly removed: number[];
  readonly added: Member[];
  readonly moved: number[];
}

/** The scene as plain data, so that every subject draws the same. Space is left-handed, with +Z forward. */
export class Crowd {
  readonly meshes: WireMesh[] = Array.from({ length: MESH_COUNT }, (_, index) =>
    sphere(4 + (index % 5), 3 + Math.floor(index / 5)),
  );
  readonly materials: { color: number[]; smoothness: number }[] = Array.from(
    { length: MATERIAL_COUNT },
    (_, index) => ({
      color: [0, 2, 4].map((phase) => 0.6 + 0.35 * Math.sin(index + phase)),
      smoothness: (index % 7) / 10,
    }),
  );
  readonly members: Member[];
  /** Looks along +Z, with the whole crowd in sight. */
  readonly cameraPosition: number[];
  /** A directional light, pitched down by 40 degrees. */
  readonly sunRotation: number[] = [Math.sin(Math.PI / 9), 0, 0, Math.cos(Math.PI / 9)];
  private frame = 0;

  constructor(private readonly options: CrowdOptions) {
    const side = Math.ceil(Math.cbrt(options.count));
    const centered = (cell: number): number => ((Math.floor(cell) % side) - (side - 1) / 2) * SPACING;
    this.cameraPosition = [0, 0, -1.5 * side * SPACING];
    this.members = Array.from({ length: options.count }, (_, index) => ({
      mesh: index % MESH_COUNT,
      material: ((index % MESH_COUNT) + (Math.floor(index / MESH_COUNT) % MATERIALS_PER_MESH)) % MATERIAL_COUNT,
      position: [centered(index), centered(index / side), centered(index / side / side)],
      rotation: [0, 0, 0, 1],
    }));
  }

  step(): CrowdChanges {
    const { members } = this;
    const frame = ++this.frame;
    const changes: CrowdChanges = { removed: [], added: [], moved: [] };
    for (let count = 0; count < this.options.churn; count++) {
      const index = (frame * 7919 + count * 104_729) % members.length;
      changes.removed.push(index);
      changes.added.push(members[index]);
      members[index] = members[members.length - 1];
      members.pop();
    }
    members.push(...changes.added);
    const stride = Math.max(1, Math.floor(members.length / MOVING_COUNT));
    for (let index = 0; index < members.length && changes.moved.length < MOVING_COUNT; index += stride) {
      const { position, rotation } = members[index];
      const angle = frame * 0.05 + index;
      position[1] += 0.01 * Math.cos(angle);
      rotation[1] = Math.sin(angle / 2);
      rotation[3] = Math.cos(angle / 2);
      changes.moved.push(index);
    }
    return changes;
  }
}
