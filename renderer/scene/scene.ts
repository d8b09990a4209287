import { quat } from 'gl-matrix';
import { log } from '../../diagnostics/log.ts';
import type { SharedMemory } from '../../interprocess/memory/shared-views.ts';
import { type FrameSubmitData, make, type RenderTransform } from '../../interprocess/protocol/index.ts';
import { ProbeRequests } from './probe-requests.ts';
import { Registry, type Renderable, type RenderableKind } from './renderable.ts';
import { Space } from './space.ts';
import { Transforms } from './transforms.ts';

/** The renderer's mirror of what the host has described. It keeps lists of what changed, and knows no GPU. */
export class Scene {
  readonly transforms = new Transforms();
  readonly spaces = new Map<number, Space>();
  readonly probeRequests = new ProbeRequests();
  /** The latest frame. Its descriptors are stale once it is answered. */
  frame: FrameSubmitData = make.FrameSubmitData();
  /** The active space that is no overlay. It supplies the view, the sky and the ambient light. */
  mainSpace: Space | null = null;
  /** Hears of each row or part that broke the protocol and was skipped. */
  onProblem = (problem: string): void => log.warn(`${problem}; skipped`);
  private readonly registries = new Map<RenderableKind, Registry<Renderable>>();

  registry<R extends Renderable>(kind: RenderableKind<R>): Registry<R> {
    let registry = this.registries.get(kind) as Registry<R> | undefined;
    if (!registry) {
      registry = new Registry();
      this.registries.set(kind, registry);
    }
    return registry;
  }

  apply(frame: FrameSubmitData, memory: SharedMemory): void {
    this.frame = frame;
    this.mainSpace = null;
    for (const update of frame.renderSpaces) {
      let space = this.spaces.get(update.id);
      if (!space) {
        space = new Space(update.id, this);
        this.spaces.set(update.id, space);
      }
      space.apply(update, memory);
      if (update.isActive && !update.isOverlay) this.mainSpace = space;
    }
    for (const space of this.spaces.values()) {
      if (!frame.renderSpaces.includes(space.state)) {
        space.destroy();
        this.spaces.delete(space.id);
      } else if (space.state.isOverlay && this.mainSpace) {
        this.transforms.setPose(space.root, overlayPose(this.mainSpace.state.rootTransform, space.state.rootTransform));
      }
    }
    this.transforms.update();
  }

  clearChanges(): void {
    this.transforms.clearChanges();
    this.probeRequests.clear();
    for (const registry of this.registries.values()) registry.clearChanges();
  }
}

/** An overlay space travels with the user's rig. */
function overlayPose(rig: RenderTransform, own: RenderTransform): RenderTransform {
  const [a, b] = [rig.rotation, own.rotation];
  const [x, y, z, w] = quat.multiply([0, 0, 0, 1], [a.x, a.y, a.z, a.w], [b.x, b.y, b.z, b.w]);
  return {
    position: {
      x: rig.position.x - own.position.x,
      y: rig.position.y - own.position.y,
      z: rig.position.z - own.position.z,
    },
    rotation: { x, y, z, w },
    scale: usableScale(rig.scale),
  };
}

/** A rig with no size, as in a zeroed transform, counts as unscaled. */
export function usableScale(scale: RenderTransform['scale']): RenderTransform['scale'] {
  return Math.min(scale.x, scale.y, scale.z) > 1e-8 ? scale : { x: 1, y: 1, z: 1 };
}
