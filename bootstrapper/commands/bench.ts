import type { Command } from 'commander';

export function defineBench(program: Command): void {
  program
    .command('bench')
    .description('measure Antinode beside its peers')
    .argument('[SCENE...]', 'scenes to measure (default: all)')
    .option('--json', 'print the figures as JSON')
    .action(async (scenes: string[], { json }: { json?: boolean }, command: Command) => {
      const { runBench, SCENE_NAMES } = await import('../../bench/run.ts');
      const unknown = scenes.find((name) => !SCENE_NAMES.includes(name));
      if (unknown !== undefined)
        command.error(`error: no scene is named ${unknown}. Choose from ${SCENE_NAMES.join(', ')}.`);
      await runBench(scenes, { json });
    });
}
