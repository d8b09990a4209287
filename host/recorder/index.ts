/** The flight recorder. Importing this makes it and its probes known by name. */
export { exportLog, saveLog } from './export.ts';
export { impulseProbe, valueProbe } from './probes.ts';
export { FlightRecorder } from './recorder.ts';
