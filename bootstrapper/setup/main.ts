import { UserError } from '../../diagnostics/errors.ts';
import { reportFailure } from '../../diagnostics/failure.ts';
import { finishBuild } from './build.ts';
import { buildAddon, COMPILER, isAddonCurrent } from './build-addon.ts';
import { installSystemPackages } from './system-packages.ts';
import { announce, hasCommand } from './tools.ts';

/** `goal` is the npm script that asked. Returns false after reporting a failure. */
export async function setUp(goal: 'build' | 'setup' | 'start' | 'test'): Promise<boolean> {
  try {
    finishBuild();
    // A build is part of `npm install`, which should neither change the system nor fail for want of a compiler.
    const hasPackages = goal === 'build' || (await installSystemPackages(goal === 'test'));
    if (!isAddonCurrent()) {
      if (hasCommand(COMPILER)) buildAddon();
      else if (goal === 'build') announce('the native addon needs a C++ compiler, which "npm start" installs');
      else throw new UserError(`the native addon needs a C++ compiler, and there is no ${COMPILER}. Install one.`);
    }
    if (!hasPackages && goal === 'setup')
      throw new UserError('set-up is incomplete until those packages are installed');
    return true;
  } catch (error) {
    reportFailure(error);
    return false;
  }
}
