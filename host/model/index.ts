/** Everything needed to declare a component and to work with a world. */
export { dictionary, list, SyncDictionary, SyncList } from './collections.ts';
export * from './color.ts';
export * from './component.ts';
export * from './delegate.ts';
export * from './element.ts';
export * from './field.ts';
export * from './link.ts';
export * from './math.ts';
export * from './member.ts';
export * from './playback.ts';
export * from './primitives.ts';
export * from './reference.ts';
export * from './slot.ts';
export * from './type-registry.ts';
export * from './user.ts';
export * from './value-type.ts';
export * from './worker.ts';
export * from './world.ts';
