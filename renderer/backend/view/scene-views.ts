import type { Backend } from '../backend.ts';
import { Drawer } from '../batching/drawer.ts';
import type { CameraView } from './camera-view.ts';
import { Portals } from './portals.ts';
import { NO_LISTS, type RenderLists, Staging } from './staging.ts';

/** Draws a view of the scene with all that depends on the viewer: overrides, levels of detail, and mirrors. */
export class SceneViews {
  private readonly staging: Staging;
  private readonly portals: Portals;
  private readonly drawer: Drawer;

  constructor(private readonly backend: Backend) {
    this.staging = backend.get(Staging);
    this.portals = backend.get(Portals);
    this.drawer = backend.get(Drawer);
  }

  draw(view: CameraView, lists: RenderLists = NO_LISTS): void {
    this.portals.drawSeenFrom(view, lists);
    this.staging.arrange(view.context, lists);
    this.drawer.list.detailLevels.chooseFor(view);
    this.backend.draw(view);
  }

  /** Nothing is drawn between the eyes, so that the second finds what the first has culled. */
  drawEyes(both: CameraView, eyes: readonly CameraView[]): void {
    for (const eye of eyes) this.portals.drawSeenFrom(eye, NO_LISTS);
    this.staging.arrange(both.context);
    this.drawer.list.detailLevels.chooseFor(both);
    for (const eye of eyes) this.backend.draw(eye);
  }
}
