/** The host process. The bootstrapper starts it, and has checked its arguments. */

import { reportFailure } from '../diagnostics/failure.ts';
import { log } from '../diagnostics/log.ts';
import { beginTraceFile } from '../diagnostics/trace-file.ts';
import { offerLiveTrace } from '../interprocess/live-trace.ts';
import { takeStopRequests } from '../interprocess/stop-request.ts';
import { App } from './app/app.ts';
import { parseOptions } from './app/options.ts';
import { takeSessionRequest } from './session/request.ts';

log.open('host');
beginTraceFile('host');
offerLiveTrace('host');
takeStopRequests();
try {
  await new App({ ...parseOptions(process.argv.slice(2)), session: takeSessionRequest() }).run();
} catch (error) {
  reportFailure(error);
}
// A world script's timers and sockets must not keep the process alive.
process.stdout.write('', () => process.stderr.write('', () => process.exit()));
