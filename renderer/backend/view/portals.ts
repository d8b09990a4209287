import {
  CameraClearMode,
  type PerformanceState,
  RenderingContext,
  type RenderRect,
} from '../../../interprocess/protocol/index.ts';
import type { MeshRenderer } from '../../scene/kinds/mesh-renderers.ts';
import { type Portal, portals } from '../../scene/kinds/portals.ts';
import type { Registry } from '../../scene/renderable.ts';
import { Layer } from '../../scene/transforms.ts';
import type { Backend, Feature } from '../backend.ts';
import type { MeshRenderers } from '../drawables/mesh-renderers.ts';
import type { DrawDispatcher } from '../drawing/dispatcher.ts';
import type { DrawList } from '../drawing/draw-list.ts';
import type { CameraView } from './camera-view.ts';
import { OwnedViews } from './owned-views.ts';
import { PortalOptics } from './portal-optics.ts';
import { type RenderTextures, WHOLE_TEXTURE } from './render-textures.ts';
import type { RenderLists, ViewOverrides } from './view-overrides.ts';

/** In VR a mirror's texture holds the two eyes side by side. */
const EYE_HALVES: readonly RenderRect[] = [0, 0.5].map((x) => ({ x, y: 0, width: 0.5, height: 1 }));

/** Draws mirrors and portals to their textures, anew for each view that has them in sight. */
export class Portals implements Feature {
  private readonly registry: Registry<Portal>;
  private readonly list: DrawList;
  private readonly views: OwnedViews<Portal>;
  private readonly optics = new PortalOptics();
  private drawnCount = 0;

  constructor(
    private readonly backend: Backend,
    private readonly textures: RenderTextures,
    private readonly viewOverrides: ViewOverrides,
    private readonly renderers: MeshRenderers,
    dispatcher: DrawDispatcher,
  ) {
    this.registry = backend.scene.registry(portals);
    this.list = dispatcher.list;
    this.views = new OwnedViews(backend.graph, 'portal');
  }

  sync(): void {
    for (const portal of this.registry.changed) if (portal.removed) this.views.release(portal);
    for (const portal of this.registry.all) if (!this.isOn(portal)) this.views.release(portal);
  }

  /** One mirror seen in another shows its last picture. */
  drawSeenFrom(viewer: CameraView, lists: RenderLists): void {
    if (this.registry.all.size === 0) return;
    this.viewOverrides.arrange(viewer.context, lists);
    viewer.update(this.backend.seconds);
    this.list.detailLevels.chooseFor(viewer);
    const seen = [...this.registry.all].filter((portal) => this.isOn(portal) && this.isInSight(portal.surface, viewer));
    for (const portal of seen) this.draw(portal, viewer, lists);
  }

  reportPerformance(state: PerformanceState): void {
    state.renderedCameraPortals = this.drawnCount;
    this.drawnCount = 0;
  }

  private isOn({ surface, state, node }: Portal): boolean {
    const hasTexture = this.textures.get(state.renderTextureId) !== undefined;
    return hasTexture && surface?.removed === false && this.backend.scene.transforms.isActive(node);
  }

  private isInSight(surface: MeshRenderer | null, viewer: CameraView): boolean {
    const draws = surface ? this.renderers.drawsOf(surface) : [];
    return draws.some((draw) => this.list.isSeen(draw, viewer));
  }

  private draw(portal: Portal, viewer: CameraView, lists: RenderLists): void {
    const { backend, optics } = this;
    const { state, surface } = portal;
    const target = this.textures.get(state.renderTextureId);
    if (!target || !surface) return;
    const context = state.portalMode ? RenderingContext.Portal : RenderingContext.Mirror;
    this.viewOverrides.arrange(context, lists);
    const { transforms } = backend.scene;
    if (!(state.portalMode ? optics.setPortal(state) : optics.setMirror(state, transforms, surface.node, viewer)))
      return;

    const view = this.views.of(portal);
    const part = viewer.isStereo ? EYE_HALVES[viewer.eye] : WHOLE_TEXTURE;
    const viewerClear = viewer.drawsSky ? CameraClearMode.Skybox : CameraClearMode.Color;
    const clearMode = state.hasCameraClearMode ? state.overrideClearFlagValue : viewerClear;
    if (!this.textures.attach(view, target, part, clearMode, optics.flipsPicture)) return;
    view.drawsSky = clearMode === CameraClearMode.Skybox;
    // The protocol has no colour for a portal's own clear mode.
    viewer.clearColor.forEach((value, channel) => {
      view.clearColor[channel] = state.hasCameraClearMode ? 0 : value;
    });
    view.context = context;
    view.eye = viewer.eye;
    view.isStereo = viewer.isStereo;
    view.layerMask = viewer.layerMask & (Layer.Default | Layer.Selected);
    view.drawsShadows = viewer.drawsShadows && !state.disableShadows && !state.disablePerPixelLights;
    optics.aim(view, viewer, state.hasFarClipValue ? state.overrideFarClipValue : viewer.far);
    this.list.detailLevels.chooseFor(view);
    backend.draw(view);
    this.drawnCount++;
  }
}
