// Loaded before the renderer: destroys its device on SIGUSR2, which WebGPU reports as a loss.
import { globals } from 'webgpu';

const { prototype } = globals.GPUAdapter;
const { requestDevice } = prototype;
prototype.requestDevice = async function (descriptor) {
  const device = await requestDevice.call(this, descriptor);
  process.on('SIGUSR2', () => device.destroy());
  return device;
};
