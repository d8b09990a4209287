// A process of its own, because a broken driver can crash whoever loads it.
import { writeSync } from 'node:fs';
import { messageOf } from '../../diagnostics/errors.ts';
import type { Finding } from '../../renderer/finding.ts';

const RESULT_FILE = 3;

async function probe(): Promise<Finding> {
  try {
    const { openAdapter } = await import('../../renderer/backend/gpu/adapter.ts');
    const { kind, description, drawPath } = await openAdapter();
    return { ok: true, detail: `${description}, ${kind}; ${drawPath.description}` };
  } catch (error) {
    const [, detail, remedy] = /^(.*?)(?:[.;] (.*))?$/m.exec(messageOf(error)) ?? [];
    return { ok: false, detail, remedy: remedy ?? 'Run "antinode setup".' };
  }
}

writeSync(RESULT_FILE, JSON.stringify(await probe()));
process.exit();
