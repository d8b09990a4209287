import { lavapipe } from './drivers.ts';

// SwiftShader cannot run the fast path, so every process that these tests start draws on lavapipe.
Object.assign(process.env, lavapipe());
