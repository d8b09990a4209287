#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { reportFailure } from '../diagnostics/failure.ts';
import { packagePath } from '../diagnostics/package-root.ts';
import { defineBench } from './commands/bench.ts';
import { defineCloud } from './commands/cloud.ts';
import { defineDoctor } from './commands/doctor.ts';
import { defineInspect } from './commands/inspect.ts';
import { defineModule } from './commands/module.ts';
import { defineOpen } from './commands/open.ts';
import { defineProtocol } from './commands/protocol.ts';
import { defineCompare, defineReplay } from './commands/replay.ts';
import { defineResonite } from './commands/resonite.ts';
import { defineRecord, defineSwap } from './commands/running-app.ts';
import { defineSchema } from './commands/schema.ts';
import { defineHeadless, defineRendezvous } from './commands/session-servers.ts';
import { defineSetup } from './commands/setup.ts';

const WRONG_USAGE = 2;

/** Each imports what it needs only when it runs, so that start-up does not grow with this list. */
const COMMANDS: ((program: Command) => void)[] = [
  defineOpen,
  defineResonite,
  defineHeadless,
  defineRendezvous,
  defineSwap,
  defineRecord,
  defineReplay,
  defineCompare,
  defineBench,
  defineInspect,
  defineProtocol,
  defineSchema,
  defineCloud,
  defineSetup,
  defineModule,
  defineDoctor,
];

const { description, version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
const program: Command = new Command('antinode')
  .description(description)
  .version(version)
  // Otherwise the game's -Verbose would be read as our -V.
  .enablePositionalOptions()
  .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, 'antinode:')) })
  .exitOverride();
for (const define of COMMANDS) define(program);

// A reader that has had enough, such as `head`, is no failure, and a closed terminal must not cut a clean-up short.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (stream === process.stdout && error.code !== 'EPIPE') reportFailure(error);
  });
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
  else reportFailure(error);
}
