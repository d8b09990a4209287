// Ends the process when a case runs away, which the thread that runs it cannot do.
import { writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';

const { name, running, maxSeconds, maxBytes } = workerData;
const cpuSeconds = () => process.cpuUsage().user / 1e6;
let [watched, since] = [-1, 0];

setInterval(() => {
  const index = Atomics.load(running, 0);
  if (index !== watched) [watched, since] = [index, cpuSeconds()];
  const isSlow = cpuSeconds() - since > maxSeconds;
  if (!isSlow && process.memoryUsage.rss() < maxBytes) return;
  writeSync(2, `case ${index} of "${name}" ran away with ${isSlow ? 'time' : 'memory'}\n`);
  process.kill(process.pid, 'SIGKILL');
}, 100);
