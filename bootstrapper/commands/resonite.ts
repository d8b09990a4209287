import type { Command } from 'commander';
import { log } from '../../diagnostics/log.ts';
import { withArguments } from '../programs.ts';
import { addRendererOptions, prepareRenderer, type RendererOptions } from './renderer-options.ts';

interface ResoniteOptions extends RendererOptions {
  resoniteDir?: string;
}

export function defineResonite(program: Command): void {
  const command = program
    .command('resonite')
    .description('run the real game as host')
    .argument('[HOST ARGS...]', 'passed to the game, such as -LoadAssembly')
    .option('--resonite-dir <DIR>', "the game's folder; by default Steam's libraries are searched")
    .option('--no-relay', 'connect game and renderer directly: no swap, recovery or recording')
    .allowUnknownOption()
    .action(resonite);
  addRendererOptions(command);
}

async function resonite(words: string[], options: ResoniteOptions, command: Command): Promise<void> {
  if (!options.relay && options.record !== undefined)
    command.error('error: --record needs the relay. Leave out --no-relay.');
  log.open('bootstrapper');
  const hostArguments = [...words];
  const folderAt = hostArguments.findIndex((word) => /^-ResoniteDir$/i.test(word));
  const folder =
    folderAt < 0
      ? undefined
      : (hostArguments.splice(folderAt, 2)[1] ?? command.error('error: -ResoniteDir needs a folder.'));
  if (!hostArguments.some((word) => /^-(Screen|Device)$/i.test(word))) hostArguments.unshift('-Screen');

  const { findInstall, prepareHost } = await import('../resonite-install.ts');
  const install = findInstall(options.resoniteDir ?? folder);
  const launch = await prepareRenderer(options, false);
  const host = prepareHost(install);
  const { supervise } = await import('../supervision/supervisor.ts');
  process.exitCode = await supervise({
    ...launch,
    host: (prefix) => withArguments(host, ...hostArguments, '-shmprefix', prefix),
  });
}
