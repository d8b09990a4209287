import type { SharedMemory } from '../../../interprocess/memory/shared-views.ts';
import {
  type MaterialsUpdateBatch,
  MaterialPropertyUpdateType as Update,
} from '../../../interprocess/protocol/index.ts';
import { readMaterialBatch } from '../../../interprocess/protocol/material-batch.ts';
import type { Steps } from '../../host-link.ts';
import type { PropertySet } from './property-set.ts';

export interface BatchTargets {
  /** The material or block with this id, about to be changed. `isNew` if it did not exist. */
  select(id: number, isBlock: boolean): { properties: PropertySet; isNew: boolean };
  propertyName(id: number): string | undefined;
}

/** Applies a batch, and writes its `instanceChanged` bits. It yields only between targets. */
export function* applyBatch(batch: MaterialsUpdateBatch, memory: SharedMemory, targets: BatchTargets): Steps {
  const changedBits = memory.bytes(batch.instanceChangedBuffer).fill(0);
  let index = 0;
  for (const { assetId, isBlock, updates } of readMaterialBatch(batch, memory)) {
    const { properties, isNew } = targets.select(assetId, isBlock);
    if (isNew || (isBlock && updates.length > 0)) changedBits[index >> 3] |= 1 << (index & 7);
    for (const { updateType, propertyID, value } of updates) {
      const name = value && targets.propertyName(propertyID);
      if (updateType === Update.SetShader) properties.shaderId = propertyID;
      else if (updateType === Update.SetRenderQueue) properties.renderQueue = propertyID;
      else if (name && updateType === Update.SetTexture) properties.setTexture(name, value);
      else if (name) properties.setValue(name, value);
    }
    index++;
    yield;
  }
}
