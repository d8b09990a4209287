// Loaded with `--import`, so that a process's memory is what it holds and not what it has yet to collect.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

setFlagsFromString('--expose-gc');
setInterval(runInNewContext('gc'), 5000).unref();
