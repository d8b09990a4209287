// Runs only after a launcher died without ending its run.
import { sweepRun } from './run.ts';

await sweepRun(process.argv[2], true);
