import { LayerType, type LayerUpdate } from '../../../interprocess/protocol/index.ts';
import { Renderable, type RenderableKind } from '../renderable.ts';
import { Layer } from '../transforms.ts';

class LayerRoot extends Renderable {
  override dispose(): void {
    this.space.transforms.setLayer(this.node, 0);
  }
}

export const layers: RenderableKind<LayerRoot, LayerUpdate> = {
  field: 'layersUpdate',
  create: (space, node) => new LayerRoot(space, node),
  apply(update, { items, space }, memory, added): void {
    const assignments = memory.bytes(update.layerAssignments);
    for (let index = 0; index < added; index++) {
      const layer = assignments[index] === LayerType.Overlay ? Layer.Overlay : Layer.Hidden;
      space.transforms.setLayer(items[items.length - added + index].node, layer);
    }
  },
};
