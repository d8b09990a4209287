import { make, type SetWindowIcon } from '../../interprocess/protocol/index.ts';
import type { Display } from '../display/display.ts';
import type { CommandHandlers, HostLink } from '../host-link.ts';

export function windowCommands(display: Display, host: HostLink): CommandHandlers {
  const setIcon = ({ requestId, isOverlay, size, iconData }: SetWindowIcon): void => {
    let success = false;
    try {
      // An overlay is a badge on the Windows taskbar, which SDL cannot show.
      success = !isOverlay && display.setIcon(size.x, size.y, host.memory.bytes(iconData));
    } finally {
      host.send(make.SetWindowIconResult({ requestId, success }));
    }
  };
  return {
    RendererInitData: ({ windowTitle, setWindowIcon }) => {
      if (windowTitle) display.setTitle(windowTitle);
      if (setWindowIcon) setIcon(setWindowIcon);
    },
    SetWindowIcon: setIcon,
    ResolutionConfig: ({ resolution, fullscreen }) => display.setResolution(resolution.x, resolution.y, fullscreen),
  };
}
