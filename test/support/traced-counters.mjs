/** Loaded into a renderer with `--import`. It appends each counter of the trace to the file that `COUNTERS` names. */
import { appendFileSync } from 'node:fs';
import { trace } from '../../dist/diagnostics/trace.js';

trace.listen(({ ph, name, args }) => {
  if (ph === 'C') appendFileSync(process.env.COUNTERS, `${JSON.stringify([name, args.value])}\n`);
});
