// Loaded into a renderer with `--import`. It appends each new sampler's anisotropy to the file that `SAMPLERS` names.
import { appendFileSync } from 'node:fs';
import { globals } from 'webgpu';

const { prototype } = globals.GPUDevice;
const { createSampler } = prototype;
prototype.createSampler = function (descriptor) {
  appendFileSync(process.env.SAMPLERS, `${descriptor?.maxAnisotropy ?? 1}\n`);
  return createSampler.call(this, descriptor);
};
