import { reportFailure } from '../failure.ts';
import { finishBuild } from './build.ts';
import { buildAddon, isAddonCurrent } from './build-addon.ts';

export async function setUp(_goal: string): Promise<boolean> {
  try {
    finishBuild();
    if (!isAddonCurrent()) buildAddon();
    return true;
  } catch (error) {
    reportFailure(error);
    return false;
  }
}
