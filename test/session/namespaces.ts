import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { until } from '../support/app.ts';

const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/sbin` };

/**
 * Machines that exist only as network namespaces, in a user namespace of their own. None has a link to the real
 * machine's network, and they vanish with their processes.
 */
export class Machines {
  processes = [];

  /** The first is made with no `parent`, and the others below it. */
  async add(parent) {
    const unshare = [
      'unshare',
      '--net',
      ...(parent ? [] : ['--user', '--map-root-user']),
      'sh',
      '-c',
      'echo up; exec cat',
    ];
    const { child, output } = parent ? parent.start(...unshare) : this.spawn(unshare);
    await until(() => {
      if (child.exitCode !== null) throw new Error(`cannot make a network namespace: ${output.text}`);
      return output.text.includes('up\n');
    });
    const enter = ['nsenter', `--target=${child.pid}`, '--user', '--net', '--preserve-credentials'];
    const machine = {
      pid: child.pid,
      start: (...command) => this.spawn([...enter, ...command]),
      run: (script) => String(execFileSync(enter[0], [...enter.slice(1), 'sh', '-ec', script], { env })),
    };
    machine.run('ip link set lo up');
    return machine;
  }

  spawn([command, ...args]) {
    const child = spawn(command, args, { env });
    const output = { text: '' };
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output.text += chunk;
      });
    }
    const exited = once(child, 'close');
    const stop = (signal = 'SIGKILL') => {
      child.kill(signal);
      return exited;
    };
    const printed = (pattern) =>
      until(() => {
        const match = pattern.exec(output.text);
        if (!match && child.stdout.closed && child.stderr.closed) throw new Error(`it ended with: ${output.text}`);
        return match;
      });
    this.processes.push(stop);
    return { child, output, exited, stop, printed };
  }

  async close() {
    await Promise.all(this.processes.map((stop) => stop()));
  }
}

/** From the range that is kept for documentation. */
export const SERVER = '198.51.100.1';

/** A public network with a server on it, and two homes whose routers let nothing in unasked. */
export async function twoHomes(machines) {
  const internet = await machines.add();
  internet.run(`ip link add net type bridge; ip addr add ${SERVER}/24 dev net; ip link set net up`);
  // As on the real one, a packet for a private address is lost. With no route at all, coturn would give up the relay.
  internet.run('ip route add default dev net');
  const homes = [];
  for (const number of [1, 2]) {
    const [router, computer] = [await machines.add(internet), await machines.add(internet)];
    const address = `198.51.100.${10 + number}`;
    internet.run(
      `ip link add line${number} type veth peer name wan netns ${router.pid}; ip link set line${number} master net up`,
    );
    router.run(`
      ip addr add ${address}/24 dev wan; ip link set wan up
      ip link add lan type veth peer name eth netns ${computer.pid}; ip addr add 10.0.${number}.1/24 dev lan; ip link set lan up
      echo 1 > /proc/sys/net/ipv4/ip_forward
      nft add table ip home
      nft 'add chain ip home leaving { type nat hook postrouting priority 100; }; add rule ip home leaving oif wan masquerade'
      nft 'add chain ip home arriving { type filter hook input priority 0; }; add rule ip home arriving iif wan drop'
      nft 'add chain ip home passing { type filter hook forward priority 0; }; add rule ip home passing iif wan ct state new drop'`);
    computer.run(
      `ip addr add 10.0.${number}.2/24 dev eth; ip link set eth up; ip route add default via 10.0.${number}.1`,
    );
    homes.push({ router, computer, address });
  }
  return { internet, homes };
}
