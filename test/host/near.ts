import { expect } from 'vitest';

/** Matches these numbers to so many decimal places. */
export const near = (values, digits = 3) => Array.from(values, (value) => expect.closeTo(value, digits));
