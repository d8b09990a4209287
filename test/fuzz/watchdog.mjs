// Ends the process when a case runs away, which the thread that runs it cannot do.
import { writeSync } from 'node:fs';
import { Session } from 'node:inspector';
import { workerData } from 'node:worker_threads';

const { name, running, maxSeconds, maxBytes } = workerData;
const cpuSeconds = () => process.cpuUsage().user / 1e6;
let [watched, since] = [-1, 0];

function endWithStack() {
  const end = () => process.kill(process.pid, 'SIGKILL');
  const session = new Session();
  session.connectToMainThread();
  session.on('Debugger.paused', ({ params }) => {
    end(writeSync(2, `in ${params.callFrames.map(({ functionName }) => functionName || '?').join(' < ')}\n`));
  });
  session.post('Debugger.enable');
  session.post('Debugger.pause');
  setTimeout(end, 5000);
}

const timer = setInterval(() => {
  const index = Atomics.load(running, 0);
  if (index !== watched) [watched, since] = [index, cpuSeconds()];
  const isSlow = cpuSeconds() - since > maxSeconds;
  if (!isSlow && process.memoryUsage.rss() < maxBytes) return;
  writeSync(2, `case ${index} of "${name}" ran away with ${isSlow ? 'time' : 'memory'}\n`);
  clearInterval(timer);
  endWithStack();
}, 100);
