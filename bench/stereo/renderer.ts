// Our renderer with a stand-in for the headset: one that never moves, and takes pictures as fast as they come.
// `--eyes JSON` gives its `Eyes`, `--eye-size N` their pixels a side, and `--eyes-output PNG` a file for their picture.
import { parseArgs } from 'node:util';
import { log } from '../../diagnostics/log.ts';
import { make } from '../../interprocess/protocol/index.ts';
import { HeadlessDisplay } from '../../renderer/display/headless-display.ts';
import { parseOptions } from '../../renderer/frontend/options.ts';
import { runRenderer } from '../../renderer/frontend/run.ts';
import { defaultSettings } from '../../renderer/settings.ts';
import type { Eyes, HeadsetOpener } from '../../renderer/xr/headset.ts';

const text = { type: 'string' } as const;
const { values } = parseArgs({ options: { eyes: text, 'eye-size': text, 'eyes-output': text }, strict: false });
const eyes: Eyes = JSON.parse(String(values.eyes));
const size = Number(values['eye-size']);
const outputPath = values['eyes-output'] ? String(values['eyes-output']) : null;

const openHeadset: HeadsetOpener = async (device) => {
  const display = new HeadlessDisplay(device, { width: 2 * size, height: size, outputPath, intervalMs: 20 });
  return {
    presenter: display.presenter,
    inputs: make.VR_InputsState(),
    isShowing: true,
    isDue: true,
    takeEyes: () => eyes,
    applyOutput: () => {},
    close: () => display.close(),
  };
};

const options = parseOptions(process.argv.slice(2));
log.open('renderer', options.logLevel);
await runRenderer(options, defaultSettings(), openHeadset);
process.exit(0);
