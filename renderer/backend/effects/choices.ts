import {
  AntiAliasingMethod,
  make,
  type PostProcessingConfig,
  RenderingContext,
} from '../../../interprocess/protocol/index.ts';
import type { CommandHandlers } from '../../host-link.ts';
import type { Backend, Feature } from '../backend.ts';
import { clamp } from '../clamp.ts';
import type { DrawDispatcher } from '../drawing/dispatcher.ts';
import { colorTarget, GBuffer, type ViewTargets } from '../drawing/draw-target.ts';
import { CameraView } from '../view/camera-view.ts';

/** Half a frame, as in film. A camera that asks for motion blur gets this if the user has it off. */
const CAMERA_SHUTTER = 0.5;

/** The user's own view follows the host's settings, where a camera or a photo has switches of its own. */
function isUsersOwn({ context }: CameraView): boolean {
  return context === RenderingContext.UserView || context === RenderingContext.ExternalView;
}

/** Stands for the window, which allows every effect. The eyes differ only in having no motion blur. */
const USER_VIEW: CameraView = new CameraView('user').allowAllEffects();

/**
 * Which effects each view gets, and how strongly. All are off until the host sends its `PostProcessingConfig`.
 * A choice that needs other attachments waits for their pipelines, or the world would vanish meanwhile.
 */
export class EffectChoices implements Feature {
  /** For each pixel of the user's view. */
  samples: number;
  private config: PostProcessingConfig = make.PostProcessingConfig();
  private wanted: PostProcessingConfig = this.config;
  private isPreparing = false;

  constructor(
    private readonly backend: Backend,
    private readonly dispatcher: DrawDispatcher,
  ) {
    this.samples = backend.settings.msaa;
  }

  readonly commands: CommandHandlers = {
    PostProcessingConfig: (config) => {
      this.wanted = config;
      this.backend.isStale = true;
    },
  };

  beforeDrawing(): void {
    const { config, samples, wanted, dispatcher } = this;
    const { msaa } = this.backend.settings;
    if ((wanted === config && msaa === samples) || (this.isPreparing && dispatcher.pipelines.isCompiling)) return;
    const shown = this.choose(config, samples);
    this.isPreparing = dispatcher.prepareTargets(shown, this.choose(wanted, msaa));
    if (this.isPreparing) this.choose(config, samples);
  }

  bloom(view: CameraView): number {
    return view.hasPostProcessing ? clamp(this.config.bloomIntensity, 0, 10) : 0;
  }

  ambientOcclusion(view: CameraView): number {
    return view.hasPostProcessing ? clamp(this.config.ambientOcclusionIntensity, 0, 4) : 0;
  }

  hasReflections(view: CameraView): boolean {
    const isAllowed = this.config.screenSpaceReflections || !isUsersOwn(view);
    return view.hasPostProcessing && view.hasScreenSpaceReflections && isAllowed;
  }

  /** The share of a frame for which the shutter is open. */
  motionBlur(view: CameraView): number {
    if (!view.hasPostProcessing || !view.hasMotionBlur || !view.isContinuous) return 0;
    return clamp(this.config.motionBlurIntensity, 0, 2) || (isUsersOwn(view) ? 0 : CAMERA_SHUTTER);
  }

  /** An `AntiAliasingMethod`. A single picture has no history, so SMAA stands in for TAA. */
  antialiasing(view: CameraView): number {
    const method = view.hasPostProcessing ? this.config.antialiasing : AntiAliasingMethod.Off;
    return method === AntiAliasingMethod.TAA && !view.isContinuous ? AntiAliasingMethod.SMAA : method;
  }

  needsMotion(view: CameraView): boolean {
    return this.motionBlur(view) > 0 || this.antialiasing(view) === AntiAliasingMethod.TAA;
  }

  /** The `GBuffer` bits of the attachments that the view's effects read. */
  gBuffer(view: CameraView): number {
    return (
      (this.ambientOcclusion(view) > 0 ? GBuffer.Ambient : 0) |
      (this.needsMotion(view) ? GBuffer.Identity : 0) |
      (this.hasReflections(view) ? GBuffer.Identity | GBuffer.Mirror : 0)
    );
  }

  /** Returns what the user's view then draws into. */
  private choose(config: PostProcessingConfig, samples: number): ViewTargets {
    const { gpu } = this.backend;
    this.config = config;
    this.samples = samples;
    return { opaque: colorTarget(gpu, samples, this.gBuffer(USER_VIEW)), sorted: colorTarget(gpu, samples) };
  }
}
