import {
  AntiAliasingMethod,
  make,
  type PostProcessingConfig,
  RenderingContext,
} from '../../../interprocess/protocol/index.ts';
import type { CommandHandlers } from '../../host-link.ts';
import type { Backend, Feature } from '../backend.ts';
import { Note } from '../batching/draw-target.ts';
import { clamp } from '../clamp.ts';
import type { CameraView } from '../view/camera-view.ts';

/** Half a frame, as in film. A camera that asks for motion blur gets this if the user has it off. */
const CAMERA_SHUTTER = 0.5;

/** The user's own view follows the host's settings, where a camera or a photo has switches of its own. */
function isUsersOwn({ context }: CameraView): boolean {
  return context === RenderingContext.UserView || context === RenderingContext.ExternalView;
}

/** Which effects each view gets, and how strongly. All are off until the host sends its `PostProcessingConfig`. */
export class EffectChoices implements Feature {
  private config: PostProcessingConfig = make.PostProcessingConfig();

  constructor(private readonly backend: Backend) {}

  readonly commands: CommandHandlers = {
    PostProcessingConfig: (config) => {
      this.config = config;
      this.backend.isStale = true;
    },
  };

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

  /** The `Note` bits of the attachments that the view's effects read. */
  notes(view: CameraView): number {
    return (
      (this.ambientOcclusion(view) > 0 ? Note.ambient : 0) |
      (this.needsMotion(view) ? Note.identity : 0) |
      (this.hasReflections(view) ? Note.identity | Note.mirror : 0)
    );
  }
}
