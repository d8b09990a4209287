/** The host process. The bootstrapper starts it, and has checked its arguments. */

import { Command } from 'commander';
import { reportFailure } from '../diagnostics/failure.ts';
import { log } from '../diagnostics/log.ts';
import { beginTraceFile } from '../diagnostics/trace-file.ts';
import { offerLiveTrace } from '../interprocess/live-trace.ts';
import { takeStopRequests } from '../interprocess/stop-request.ts';
import { App, type AppOptions } from './app/app.ts';
import { takeSessionRequest } from './session/request.ts';

const program = new Command()
  .argument('[FILE...]')
  .requiredOption('--shmprefix <PREFIX>')
  .option('--headless')
  .option('--size <WxH>', '', (text) => text.split('x').map(Number))
  .option('--frames <N>', '', Number)
  .option('--screenshot <OUT.png>')
  .option('--empty')
  .option('--vr')
  .option('--save <FILE>')
  .option('--link <PORT>', '', Number)
  .option('--link-origin <ORIGIN...>')
  .allowUnknownOption();

log.open('host');
beginTraceFile('host');
offerLiveTrace('host');
takeStopRequests();
try {
  // Resonite's launchers write this one with a single dash.
  program.parse(process.argv.map((word) => (word === '-shmprefix' ? '--shmprefix' : word)));
  const files = program.args.filter((word) => !word.startsWith('-'));
  await new App({ ...program.opts<AppOptions>(), files, session: takeSessionRequest() }).run();
} catch (error) {
  reportFailure(error);
}
// A world script's timers and sockets must not keep the process alive.
process.stdout.write('', () => process.stderr.write('', () => process.exit()));
