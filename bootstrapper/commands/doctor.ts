import type { Command } from 'commander';

export function defineDoctor(program: Command): void {
  program
    .command('doctor')
    .description('check this machine, and say how to get what is missing')
    .option('--json', 'print the findings as JSON')
    .action(doctor);
}

async function doctor({ json }: { json?: boolean }): Promise<void> {
  const { CHECKS } = await import('../checks/checks.ts');
  const checks = await Promise.all(
    CHECKS.map(async ({ name, required, find }) => ({ name, required, ...(await find()) })),
  );
  const canRun = checks.every(({ ok, required }) => ok || !required);
  if (!canRun) process.exitCode = 1;
  if (json) {
    process.stdout.write(`${JSON.stringify({ ok: canRun, checks }, null, 2)}\n`);
    return;
  }
  const nameWidth = Math.max(...checks.map(({ name }) => name.length));
  for (const { name, required, ok, detail, remedy } of checks) {
    const label = `${ok ? 'ok  ' : required ? 'FAIL' : 'warn'}  ${name.padEnd(nameWidth)}  `;
    process.stdout.write(`${label}${detail}\n${remedy ? `${' '.repeat(label.length)}${remedy}\n` : ''}`);
  }
}
