import type { Command } from 'commander';
import type { BenchOptions } from '../../bench/report.ts';

export function defineBench(program: Command): void {
  program
    .command('bench')
    .description('measure Antinode beside its peers')
    .argument('[SCENE...]', 'scenes to measure (default: all)')
    .option('--json', 'print the figures as JSON')
    .option('--renderer <NAME|PATH>', 'draw the frame scenes beside this renderer, on the same driver')
    .option('--pictures <DIR>', "save each subject's last frame there")
    .action(async (scenes: string[], options: BenchOptions, command: Command) => {
      const { runBench, SCENE_NAMES } = await import('../../bench/run.ts');
      const unknown = scenes.find((name) => !SCENE_NAMES.includes(name));
      if (unknown !== undefined)
        command.error(`error: no scene is named ${unknown}. Choose from ${SCENE_NAMES.join(', ')}.`);
      await runBench(scenes, options);
    });
}
