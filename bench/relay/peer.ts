// The relay with one renderer behind it, started as a renderer is. It prints its CPU time in microseconds on SIGUSR2.
import { spawn } from 'node:child_process';
import { Relay } from '../../bootstrapper/relay/relay.ts';
import { findRenderer } from '../../bootstrapper/renderers.ts';
import { parseQueueArguments } from '../../interprocess/queue/channel.ts';

const args: string[] = process.argv.slice(2);
const relay: Relay = new Relay(parseQueueArguments(args).name, args);
if (args.includes('--record')) await relay.recorder.start(args[args.indexOf('--record') + 1]);
process.on('SIGUSR2', () => {
  const { user, system } = process.cpuUsage();
  process.stdout.write(`${user + system}`);
});

await relay.connect({
  signal: new AbortController().signal,
  retireEarlier: async () => {},
  async start(queueArguments): Promise<number> {
    const { command, args: script } = findRenderer('validate');
    const renderer = spawn(command, [...script, ...queueArguments, '--headless'], { stdio: 'inherit' });
    renderer.on('exit', () => relay.close());
    return renderer.pid ?? 0;
  },
});
