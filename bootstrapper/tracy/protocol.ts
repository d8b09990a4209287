// Tracy's wire protocol changes with nearly every release, and a profiler reads only its own.
export const TRACY_VERSION = '0.13.1';
export const PROTOCOL_VERSION = 76;
export const TRACY_PORT = 8086;

export type TracyPort = number | 'off';

/** A profiler opens with this and its protocol version, as 32 bits. */
export const GREETING = 'TracyPrf';
export const Handshake = { Welcome: 1, ProtocolMismatch: 2, NotAvailable: 3 } as const;

/** Items travel in LZ4 blocks that unpack to at most this, and none is split between two. */
export const MAX_BLOCK_BYTES: number = 256 * 1024;

/** The first byte of each item that we send. */
export const Item = {
  ZoneBegin: 7,
  ZoneEnd: 17,
  GpuZoneBegin: 37,
  GpuZoneEnd: 39,
  Plot: 47,
  GpuTime: 50,
  GpuContextName: 51,
  Thread: 62,
  FrameMark: 70,
  GpuContext: 82,
  NoAnswer: 95,
  NoSourceCode: 96,
  Text: 99,
  ThreadName: 105,
  PlotName: 106,
  SourceLocation: 107,
  FrameName: 110,
} as const;

/** A query is its kind, a 64-bit subject and 32 more bits. */
export const QUERY_BYTES = 13;
export const Query = { Terminate: 0, ThreadName: 2, PlotName: 4, FrameName: 5, SourceCode: 13 } as const;
