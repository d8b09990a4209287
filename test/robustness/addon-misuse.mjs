// Uses the addon in every order that its owners could get wrong. It is run under the sanitizers, with --expose-gc.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { MappedFile } from '../../dist/interprocess/memory/mapped-file.js';
import { addon } from '../../dist/interprocess/native/addon.js';

const { Semaphore, unmap, map, reserve, lock } = addon();
const name = `/antinode-misuse-${process.pid}`;

function refuses(action) {
  try {
    action();
  } catch {
    return;
  }
  throw new Error(`${action} was not refused`);
}

/** Left open, with posts on their way. */
function watchOne(onPost = () => {}) {
  const semaphore = new Semaphore(name);
  semaphore.watch(() => onPost(semaphore));
  for (let count = 0; count < 9; count++) semaphore.post();
  return semaphore;
}

if (isMainThread) {
  process.on('exit', () => Semaphore.unlink(name));
  for (let round = 0; round < 30; round++) {
    const file = new MappedFile(`misuse${round}`, 1 + round * 1000, true);
    const bytes = new Uint8Array(file.buffer).fill(1);
    file.close();
    file.destroy();
    if (bytes[0] !== undefined) throw new Error('a view outlived its mapping');

    const closed = watchOne();
    refuses(() => closed.watch(() => {}));
    for (const method of ['close', 'post', 'wait', 'close']) closed[method](Number.NaN);
    refuses(() => closed.watch(() => {}));
    watchOne((semaphore) => semaphore.close());
    new Semaphore(name).watch(() => {});
    await sleep(2);
    gc();
  }
  const mistakes = [() => map(-1, 8), () => map(), () => reserve(-1, 8), () => lock(-1, false), () => unmap('text')];
  for (const mistake of [...mistakes, () => new Semaphore(), () => new Semaphore('/a/b')]) refuses(mistake);
  refuses(() => Semaphore.prototype.post.call({}));
  for (let round = 0; round < 5; round++) {
    const worker = new Worker(new URL(import.meta.url));
    await once(worker, 'message');
    await worker.terminate();
  }
  watchOne();
  console.log('done');
  process.exit(0);
} else {
  globalThis.kept = watchOne();
  parentPort.postMessage('watching');
}
