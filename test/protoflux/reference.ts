// Says what a graph means by walking it, with no compiler, cache or shortcut. It shares no code with the product.

const wrap = (value) => Number(BigInt.asIntN(32, value));
const BINARY = {
  Add: (a, b) => wrap(a + b),
  Sub: (a, b) => wrap(a - b),
  Mul: (a, b) => wrap(a * b),
  Div: (a, b) => (b === 0n ? 0 : wrap(a / b)),
  Mod: (a, b) => (b === 0n ? 0 : wrap(a % b)),
  Min: (a, b) => Math.min(Number(a), Number(b)),
};
export const BINARY_NAMES = Object.keys(BINARY);

export class TooLong extends Error {}

/** `program` is `{ values, actions }`, whose entries refer to each other by index. */
export class Reference {
  logged = [];
  stores = new Map();
  waiting = [];
  fuel = 20_000;

  constructor(program) {
    this.program = program;
  }

  burn() {
    if (this.fuel-- < 0) throw new TooLong();
  }

  value(index, context) {
    this.burn();
    const { kind, name, value, inputs, loop } = this.program.values[index];
    const input = (place) => this.value(inputs[place], context);
    if (kind === 'constant') return value;
    if (kind === 'local') return context.get(index) ?? 0;
    if (kind === 'store') return this.stores.get(index) ?? 0;
    if (kind === 'iteration') return context.get(`loop ${loop}`) ?? 0;
    if (kind === 'binary') return BINARY[name](BigInt(input(0)), BigInt(input(1)));
    if (kind === 'select') return input(0) < input(1) ? input(2) : input(3);
    const place = input(0);
    return place >= 0 && place < inputs.length - 1 ? input(place + 1) : 0;
  }

  /** Yields once for each update that it waits. */
  *run(index, context) {
    if (index === undefined) return;
    this.burn();
    const { kind, inputs, next, variable } = this.program.actions[index];
    const input = (place) => this.value(inputs[place], context);
    if (kind === 'log') this.logged.push(input(0));
    else if (kind === 'write') {
      (this.program.values[variable].kind === 'local' ? context : this.stores).set(variable, input(0));
      yield* this.run(next[0], context);
    } else if (kind === 'if') yield* this.run(next[input(0) < input(1) ? 0 : 1], context);
    else if (kind === 'switch') yield* this.run(next[input(0)], context);
    else if (kind === 'sequence') for (const step of next) yield* this.run(step, context);
    else if (kind === 'for') {
      const count = input(0) % 4;
      for (let turn = 0; turn < count; turn++) {
        context.set(`loop ${index}`, turn);
        yield* this.run(next[0], context);
      }
      yield* this.run(next[1], context);
    } else if (kind === 'while') {
      while (input(0) < input(1)) yield* this.run(next[0], context);
      yield* this.run(next[1], context);
    } else if (kind === 'delay') {
      yield;
      yield* this.run(next[0], context);
    } else if (kind === 'task') {
      this.resume(this.run(next[0], new Map(context)));
      yield* this.run(next[1], context);
    }
  }

  resume(task) {
    if (!task.next().done) this.waiting.push(task);
  }

  update() {
    for (const task of this.waiting.splice(0)) this.resume(task);
  }
}
