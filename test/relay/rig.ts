// A relay in this process, between a scripted host and renderers that answer only when told to.
import { randomBytes } from 'node:crypto';
import { onTestFinished, vi } from 'vitest';
import { Relay } from '../../bootstrapper/relay/relay.ts';
import { SharedHeap } from '../../interprocess/memory/shared-heap.ts';
import { SharedViews } from '../../interprocess/memory/shared-views.ts';
import { mapBuffers } from '../../interprocess/protocol/buffers.ts';
import { make } from '../../interprocess/protocol/index.ts';
import { readMaterialBatch } from '../../interprocess/protocol/material-batch.ts';
import { repliesTo } from '../../interprocess/protocol/replies.ts';
import { Channel, parseQueueArguments } from '../../interprocess/queue/channel.ts';

const CAPACITY = 65_536;
export const soon = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 2 });

class ScriptedRenderer {
  /** Each command, with its buffers turned into arrays and its materials into property names. */
  received = [];
  /** While this returns true for a command, it is left unanswered. */
  stalls = () => false;
  stalled = [];
  names = [];
  ended = new AbortController();

  constructor(firstId) {
    this.firstId = firstId;
  }

  start(queueArguments, prefix) {
    const { name, capacity } = parseQueueArguments(queueArguments);
    this.memory = new SharedViews(prefix);
    this.channel = new Channel(name, capacity, 'renderer');
    this.channel.watch(() => this.channel.poll((command) => this.receive(command)));
  }

  of(type) {
    return this.received.filter((command) => command.$type === type);
  }

  receive(command) {
    const copy = mapBuffers(command, (descriptor) => [...this.memory.bytes(descriptor)]);
    if (command.$type === 'MaterialsUpdateBatch') {
      copy.targets = [...readMaterialBatch(command, this.memory)].map(({ assetId, isBlock, updates }) => [
        `${isBlock ? 'block' : 'material'} ${assetId}`,
        ...updates.map(({ propertyID, value }) =>
          value ? `${this.names[propertyID - this.firstId]}=${new Float32Array(value.slice().buffer)}` : propertyID,
        ),
      ]);
    }
    this.received.push(copy);
    if (this.stalls(command)) this.stalled.push(command);
    else this.answer(command);
  }

  answer(command) {
    for (const task of command.renderTasks ?? []) this.memory.bytes(task.resultData).fill(this.firstId);
    for (const reply of repliesTo(command)) {
      if (command.propertyNames)
        reply.propertyIDs = command.propertyNames.map((name) => this.firstId + this.names.push(name) - 1);
      if (reply.$type === 'FrameStartData') reply.inputs = this.inputs ?? make.InputState();
      this.channel.send('background', reply);
    }
  }

  resume() {
    this.stalls = () => false;
    for (const command of this.stalled.splice(0)) this.answer(command);
  }

  end() {
    this.channel?.close();
    this.ended.abort();
  }
}

export class Rig {
  prefix = `rig${randomBytes(6).toString('hex')}`;
  channel = new Channel(this.prefix, CAPACITY, 'host');
  heap = new SharedHeap(this.prefix, () => {});
  relay = new Relay(this.prefix, ['-QueueName', this.prefix, '-QueueCapacity', String(CAPACITY)]);
  unclaimed = [];
  renderers = [];
  frameIndex = 0;

  static async start() {
    const rig = new Rig();
    rig.channel.watch(() => rig.channel.poll((reply) => rig.unclaimed.push(reply)));
    onTestFinished(async () => {
      for (const renderer of rig.renderers) renderer.end();
      await rig.relay.close();
      rig.channel.destroy();
      rig.heap.close();
    });
    rig.send(make.RendererInitData({ sharedMemoryPrefix: rig.prefix }), make.RendererInitFinalizeData());
    await rig.connect().connected;
    await rig.reply('RendererInitResult');
    await rig.reply('FrameStartData');
    return rig;
  }

  get renderer() {
    return this.renderers.at(-1);
  }

  /** Each renderer counts its property ids from a number of its own. */
  connect(stalls = () => false) {
    const earlier = this.renderer;
    const renderer = Object.assign(new ScriptedRenderer(50 * (this.renderers.length + 1)), { stalls });
    this.renderers.push(renderer);
    renderer.connected = this.relay.connect({
      signal: renderer.ended.signal,
      start: async (queueArguments) => renderer.start(queueArguments, this.prefix),
      retireEarlier: async () => earlier?.end(),
    });
    return renderer;
  }

  crash() {
    this.renderer.end();
    this.relay.lose();
  }

  /** Crashes the renderer, and resolves to its successor once that has the world. */
  async replace() {
    this.crash();
    await this.connect().connected;
    return this.renderer;
  }

  /** One lane keeps the commands in order. */
  send(...commands) {
    for (const command of commands) this.channel.send('primary', command);
  }

  async reply(type) {
    const reply = await soon(() => this.unclaimed.find(({ $type }) => $type === type));
    return this.unclaimed.splice(this.unclaimed.indexOf(reply), 1)[0];
  }

  bytes(...values) {
    return this.heap.store(Uint8Array.from(values.flat()));
  }

  /** Sends commands one by one, and spoils each one's buffers once it is answered, as a host may. */
  async upload(...commands) {
    let last;
    for (const command of commands) {
      this.send(command);
      for (const { $type } of repliesTo(command)) last = await this.reply($type);
      mapBuffers(command, (descriptor, isOutput) => isOutput || this.heap.bytes(descriptor).fill(0xee));
    }
    return last;
  }

  frame(fields = {}) {
    return make.FrameSubmitData({ frameIndex: this.frameIndex++, ...fields });
  }
}
