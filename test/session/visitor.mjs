/** Joins the URL. For each line of input it adds a slot with a large asset, and waits for the host's world script. */
import { randomBytes } from 'node:crypto';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { joinSession, World } from '../../dist/host/library/index.js';

const world = new World();
const session = await joinSession(world, process.argv[2]);
const ticking = setInterval(() => world.update(), 20);
console.log('joined');
for await (const name of createInterface({ input: process.stdin })) {
  const bytes = randomBytes(1_000_000);
  const slot = world.root.addSlot(name, { Tag: world.assets.addFile(bytes) });
  while (slot.name === name) await sleep(20);
  await world.assets.fetchMissing(slot.name);
  console.log(`${name}: ${session.route}, ${bytes.toReversed().join() === world.assets.get(slot.name).bytes.join()}`);
}
clearInterval(ticking);
await session.close();
