import { RenderingContext } from '../../../interprocess/protocol/index.ts';
import type { Presenter } from '../../display/display.ts';
import { usableScale } from '../../scene/scene.ts';
import { Layer } from '../../scene/transforms.ts';
import type { Backend } from '../backend.ts';
import { CameraView } from './camera-view.ts';
import { DisplayBlits } from './display-blits.ts';
import type { RenderScale } from './render-scale.ts';
import { ScreenOverlay } from './screen-overlay.ts';

/** The picture in the window: the main space, as its user sees it. */
export class MainView {
  private readonly view = new CameraView('main');
  private texture: GPUTexture | null = null;

  constructor(
    private readonly backend: Backend,
    private readonly presenter: Presenter,
    /** Null draws every pixel, however long that takes. */
    private readonly scale: RenderScale | null,
  ) {
    const { view } = this;
    view.isContinuous = view.hasPostProcessing = view.hasScreenSpaceReflections = view.hasMotionBlur = true;
  }

  /** Draws a whole frame and presents it. */
  draw(): void {
    const { backend, presenter, view } = this;
    const texture = presenter.acquire();
    if (texture !== this.texture) {
      this.texture = texture;
      view.output = { target: { view: texture.createView(), format: presenter.format }, encodesSrgb: true };
    }
    view.width = texture.width;
    view.height = texture.height;
    this.aim();
    backend.beginFrame();
    if (!backend.get(DisplayBlits).replace(view)) {
      const scale = this.scale?.of(texture.height) ?? 1;
      view.width = Math.ceil(texture.width * scale);
      view.height = Math.ceil(texture.height * scale);
      backend.get(ScreenOverlay).drawWith(view);
    }
    presenter.encode(backend.gpu.recorder.encoder);
    backend.gpu.recorder.submit();
    presenter.present();
  }

  private aim(): void {
    const { view } = this;
    const { frame, mainSpace } = this.backend.scene;
    view.samples = this.backend.settings.msaa;
    let rigScale = 1;
    if (mainSpace) {
      const { rootTransform, overrideViewPosition, overridenViewTransform, viewPositionIsExternal } = mainSpace.state;
      const { position, rotation } = overrideViewPosition ? overridenViewTransform : rootTransform;
      view.place(position, rotation);
      view.context = viewPositionIsExternal ? RenderingContext.ExternalView : RenderingContext.UserView;
      rigScale = usableScale(rootTransform.scale).x;
    }
    view.layerMask = Layer.Default | Layer.Private;
    view.setPerspective(frame.desktopFOV, frame.nearClip * rigScale, frame.farClip);
  }
}
