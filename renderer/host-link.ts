import type { SharedMemory } from '../interprocess/memory/shared-views.ts';
import type { Command, CommandName, CommandOf } from '../interprocess/protocol/index.ts';

/** Work that yields wherever it may be put aside until the next time slice. */
export type Steps<Result = void> = Generator<void, Result, void>;

/** What a function returns that either does its work at once, or gives the steps to do it in. */
// biome-ignore lint/suspicious/noConfusingVoidType: this is a return type
export type Work = Steps | void;

export interface AssetTask {
  /** Names the asset in the log, as in `mesh 7`. Tasks for one asset run in the order given. */
  readonly asset: string;
  /** Whether it may overtake the tasks of other assets. */
  readonly isUrgent: boolean;
  work(): Work;
  /** Sent when the work has ended, even if it failed: the host waits for it. */
  reply?(): Command | null;
}

/** What the backend needs of the connection to the host. */
export interface HostLink {
  readonly memory: SharedMemory;
  send(reply: Command): void;
  /** Runs a task between frames, within the asset budget. */
  enqueue(task: AssetTask): void;
}

/** A command may have handlers in several tables; all of them run. */
export type CommandHandlers = { readonly [Name in CommandName]?: (command: CommandOf<Name>) => void };
