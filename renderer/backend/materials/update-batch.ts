import type { SharedMemory } from '../../../interprocess/memory/shared-views.ts';
import {
  MaterialPropertyUpdateRow,
  type MaterialsUpdateBatch,
  ProtocolError,
  type SharedMemoryBufferDescriptor,
  MaterialPropertyUpdateType as Update,
} from '../../../interprocess/protocol/index.ts';
import type { Steps } from '../../host-link.ts';
import type { PropertySet } from './property-set.ts';

const ROWS_PER_STEP = 1024;

export interface BatchTargets {
  /** The material or block with this id, about to be changed. `isNew` if it did not exist. */
  select(id: number, isBlock: boolean): { properties: PropertySet; isNew: boolean };
  propertyName(id: number): string | undefined;
}

/** Values spread over a list of buffers. A value never straddles two of them. */
class Stream {
  view: DataView = new DataView(new ArrayBuffer(0));
  private position = 0;
  private nextBuffer = 0;

  constructor(
    private readonly memory: SharedMemory,
    private readonly buffers: readonly SharedMemoryBufferDescriptor[],
  ) {}

  /** The offset in `view` of the next `bytes` bytes. */
  take(bytes: number): number {
    while (this.position + bytes > this.view.byteLength) {
      if (this.nextBuffer === this.buffers.length) throw new ProtocolError('it uses more values than it holds');
      this.view = this.memory.view(this.buffers[this.nextBuffer++]);
      this.position = 0;
    }
    this.position += bytes;
    return this.position - bytes;
  }

  takeInt(): number {
    const at = this.take(4);
    return this.view.getInt32(at, true);
  }
}

/** Applies a batch, and writes its `instanceChanged` bits. It yields only between targets. */
export function* applyBatch(batch: MaterialsUpdateBatch, memory: SharedMemory, targets: BatchTargets): Steps {
  const ints = new Stream(memory, batch.intBuffers);
  const floats = new Stream(memory, batch.floatBuffers);
  const vectors = new Stream(memory, batch.float4Buffers);
  const matrices = new Stream(memory, batch.matrixBuffers);
  const valueKinds: Record<number, [stream: Stream, floatCount: number, isArray: boolean]> = {
    [Update.SetFloat]: [floats, 1, false],
    [Update.SetFloat4]: [vectors, 4, false],
    [Update.SetFloat4x4]: [matrices, 16, false],
    [Update.SetFloatArray]: [floats, 1, true],
    [Update.SetFloat4Array]: [vectors, 4, true],
  };
  const changedBits = memory.bytes(batch.instanceChangedBuffer).fill(0);
  let target: PropertySet | null = null;
  let targetIndex = -1;
  let rowsSinceYield = 0;
  const isBlock = (): boolean => targetIndex >= batch.materialUpdateCount;
  const reportChanged = (): void => {
    changedBits[targetIndex >> 3] |= 1 << (targetIndex & 7);
  };

  for (const buffer of batch.materialUpdates) {
    const row = memory.rows(MaterialPropertyUpdateRow, buffer);
    for (let index = 0; index < row.rowCount; index++, rowsSinceYield++) {
      const { updateType, propertyID } = row.take();
      if (updateType === Update.UpdateBatchEnd) return;
      if (updateType === Update.SelectTarget) {
        if (rowsSinceYield >= ROWS_PER_STEP) {
          rowsSinceYield = 0;
          yield;
        }
        targetIndex++;
        const { properties, isNew } = targets.select(propertyID, isBlock());
        if (isNew) reportChanged();
        target = properties;
        continue;
      }
      if (!target) throw new ProtocolError('it sets a value before it selects a target');
      if (isBlock()) reportChanged();
      const name = targets.propertyName(propertyID);
      if (updateType in valueKinds) {
        const [stream, floatCount, isArray] = valueKinds[updateType];
        const length = isArray ? ints.takeInt() : 1;
        if (length < 0) throw new ProtocolError(`it has an array of length ${length}`);
        const at = stream.take(length * floatCount * 4);
        if (name) target.setValue(name, stream.view, at, length * floatCount);
      } else if (updateType === Update.SetTexture) {
        const packedId = ints.takeInt();
        if (name) target.textures.set(name, packedId);
      } else if (updateType === Update.SetShader) {
        target.shaderId = propertyID;
      } else if (updateType === Update.SetRenderQueue) {
        target.renderQueue = propertyID;
      } else if (updateType !== Update.SetInstancing && updateType !== Update.SetRenderType) {
        throw new ProtocolError(`it has an update of unknown type ${updateType}`);
      }
    }
  }
}
