import type { Command } from 'commander';

export function defineInspect(program: Command): void {
  program
    .command('inspect')
    .description('say what a file holds, without opening a window')
    .argument('<FILE>', 'a world, package, model, capture or shader bundle')
    .option('--json', 'print the report as JSON')
    .action(inspect);
}

async function inspect(file: string, { json }: { json?: boolean }): Promise<void> {
  const { inspectFile } = await import('../inspect/inspectors.ts');
  const { formatReport } = await import('../inspect/report.ts');
  const report = await inspectFile(file);
  process.stdout.write(`${json ? JSON.stringify(report, null, 2) : formatReport(report)}\n`);
}
