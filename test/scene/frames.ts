import { SharedMemory } from '../../interprocess/memory/shared-views.ts';
import { Int32Row, make, ProtocolError } from '../../interprocess/protocol/index.ts';

/** Shared memory that is not shared: each range is a buffer of its own. */
export class TestMemory extends SharedMemory {
  buffers = [];

  bufferOf({ bufferId }) {
    if (!this.buffers[bufferId]) throw new ProtocolError(`shared buffer ${bufferId} does not exist`);
    return this.buffers[bufferId];
  }

  put(rowClass, values) {
    const length = values.length * rowClass.size;
    const row = new rowClass(new DataView(new ArrayBuffer(length)));
    for (const value of values) Object.assign(row.take(), value);
    return { bufferId: this.buffers.push(row.view.buffer) - 1, bufferCapacity: length, offset: 0, length };
  }

  ints(values) {
    return this.put(
      Int32Row,
      values.map((value) => ({ value })),
    );
  }
}

export const poseAt = (x, y = 0, z = 0) => ({
  position: { x, y, z },
  scale: { x: 1, y: 1, z: 1 },
  rotation: { x: 0, y: 0, z: 0, w: 1 },
});

export const frameOf = (...spaces) =>
  make.FrameSubmitData({ renderSpaces: spaces.map((space) => make.RenderSpaceUpdate({ isActive: true, ...space })) });
