import { readFileSync } from 'node:fs';
import { beforeAll, expect, onTestFinished, vi } from 'vitest';
import { pack } from '../../bootstrapper/capture/packet.ts';
import { WorldCopy } from '../../bootstrapper/relay/world-copy.ts';
import { log } from '../../diagnostics/log.ts';
import { mapBuffers } from '../../interprocess/protocol/buffers.ts';
import { decodeCommand, encodeCommand, make, tolerate } from '../../interprocess/protocol/index.ts';
import { commands } from '../../interprocess/protocol/schema/commands.ts';
import { RING_HEADER_BYTES, Ring } from '../../interprocess/queue/ring.ts';
import { Validator } from '../../renderer/validate/validator.ts';
import { buildWorld, leaveWorld } from '../renderer/full-world.ts';
import { TestMemory } from '../scene/frames.ts';
import { Studio } from '../support/studio.ts';
import { damaged, overwrite, spoilNumber } from './damage.ts';
import { fuzz, isRefused, isSlip } from './fuzzer.ts';

const startStudio = () => new Studio().start({ env: { ANTINODE_GPU: 'null' } });
const MAX_RENDERER_MEGABYTES = 2048;
/** Replies are matched by these. */
const isId = (key) => /^(assetId|requestId|updateBatchId|frameIndex|renderTaskId|lightsBufferUniqueId)$/.test(key);
/** What a host sends for a world with every kind of thing, each command with one buffer of its own. */
const packets = [];

/** Has `intercept` see each command on its way, and put another in its place. */
function tap({ host: { channel } }, intercept) {
  const send = channel.send.bind(channel);
  channel.send = (lane, command) => send(lane, intercept(command));
}

beforeAll(async () => {
  const studio = await startStudio();
  tap(studio, (sent) => {
    const { command, payload } = pack(sent, studio.host.heap);
    packets.push({ command, bytes: new Uint8Array(Buffer.concat(payload)) });
    return sent;
  });
  await buildWorld(studio);
  // A second frame changes and removes what the first one added.
  studio.space.setPose(1, { position: [1, 2, 3] });
  for (const part of ['meshRenderersUpdate', 'lightsUpdate', 'camerasUpdate'])
    studio.space.pushInts(part, 'removals', [0]);
  await studio.photo({ size: 4 });
  const recorded = packets.splice(0);
  await studio.host.stop();
  packets.splice(0, packets.length, ...recorded);
});

/** Spoils a number of the command, or bytes of a buffer that it names. */
function spoiled(command, memory, dice) {
  const ranges = [];
  mapBuffers(command, (range, isOutput) => (range.length > 0 && !isOutput && ranges.push(range)) ?? range);
  const copy = structuredClone(command);
  if (ranges.length === 0 || dice.below(3) === 0) spoilNumber(copy, dice, isId);
  else for (let count = dice.below(3); count >= 0; count--) overwrite(memory.bytes(dice.pick(ranges)), dice);
  return decodeCommand(encodeCommand(copy));
}

fuzz('queue memory', 3000, () => (dice) => {
  const memory = new Uint8Array(RING_HEADER_BYTES + 512);
  const ring = new Ring(memory.buffer);
  let wasRefused = false;
  for (let step = 0; step < 30; step++) {
    if (step % 10 === 9) overwrite(memory.subarray(0, dice.pick([RING_HEADER_BYTES, memory.length])), dice);
    if (dice.below(3)) ring.enqueue(new Uint8Array(dice.below(300)));
    else
      wasRefused ||= tolerate(
        () => ring.dequeue() && false,
        () => true,
      );
  }
  return wasRefused;
});

fuzz('wire messages', 5000, () => {
  const all = [...Object.keys(commands).map((name) => make[name]()), ...packets.map(({ command }) => command)];
  const messages = all.map((command) => encodeCommand(command).slice());
  return (dice) => {
    const bytes = damaged(dice.pick(messages), dice);
    // The relay writes again what it has read.
    return isRefused(() => decodeCommand(encodeCommand(decodeCommand(bytes))), 'ProtocolError');
  };
});

fuzz('shared-memory rows, in the relay and the validator', 250, () => {
  const warn = vi.spyOn(log, 'warn');
  const frames = packets.filter(({ command }) => command.$type === 'FrameSubmitData');
  return (dice) => {
    const problems = [];
    const [copy, memory, inbox] = [new WorldCopy(), new TestMemory(), []];
    const channel = { poll: (receive) => inbox.splice(0).forEach(receive), send() {} };
    const validator = new Validator(channel, {
      resolution: { x: 1, y: 1 },
      frameMs: 0,
      report: (problem) => problems.push(problem),
    });
    Object.assign(validator, { memory, isFinalized: true, expectsFrame: true });
    const chosen = [dice.pick(packets), dice.pick(frames)];
    warn.mockClear();
    try {
      for (const packet of packets) {
        memory.buffers = [packet.bytes.slice().buffer, new ArrayBuffer(1024)];
        const sound = mapBuffers(packet.command, (range, isOutput) => (isOutput ? { ...range, bufferId: 1 } : range));
        inbox.push(chosen.includes(packet) ? spoiled(sound, memory, dice) : sound);
        copy.apply(inbox[0], memory);
        validator.poll();
      }
      const slip = warn.mock.calls.flat().find(isSlip);
      if (slip) throw new Error(slip);
      for (const { command } of [...copy.assetPackets(), ...copy.scenePackets()]) encodeCommand(command);
    } finally {
      copy.assets.spool.close();
    }
    return warn.mock.calls.length > 0;
  };
});

fuzz('shared-memory rows and commands, in the renderer', 12, async () => {
  let [studio, dice] = [null, null];
  onTestFinished(() => studio?.host.stop());
  return async (caseDice) => {
    if (!studio) {
      studio = await startStudio();
      tap(studio, (command) => {
        const isChosen = dice && dice.below(command.$type === 'FrameSubmitData' ? 2 : 12) === 0;
        return isChosen ? spoiled(command, studio.host.heap, dice) : command;
      });
    }
    const [firstId, { pid }] = [studio.nextId, studio.host.renderer];
    try {
      dice = caseDice;
      await buildWorld(studio);
      await studio.photo({ size: 4 });
      dice = null;
      const megabytes = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
      expect(megabytes, 'the renderer took too much memory').toBeLessThan(MAX_RENDERER_MEGABYTES);
      await leaveWorld(studio, firstId);
      // A warning is a refusal. An error is an exception of ours, or a call that Dawn found wrong.
      const complaints = studio.takeComplaints();
      const error = complaints.find((line) => line.startsWith('ERROR'));
      if (error) throw { stack: error };
      return complaints.length > 2;
    } catch (error) {
      dice = null;
      await studio.host.stop();
      studio = null;
      throw error;
    }
  };
});
