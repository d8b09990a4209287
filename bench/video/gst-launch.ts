import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { UserError } from '../../diagnostics/errors.ts';

/** Makes a clip for a benchmark or a test. `pipeline` names its files relative to `folder`. */
export async function gstLaunch(folder: string, pipeline: string): Promise<void> {
  try {
    await promisify(execFile)('gst-launch-1.0', ['-q', ...pipeline.trim().split(/\s+/)], { cwd: folder });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    throw new UserError('making a clip needs gst-launch-1.0. Install gstreamer1.0-tools.');
  }
}
