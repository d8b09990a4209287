import type { AssetKind } from '../../assets/asset-kind.ts';
import { Mesh, type MeshData } from '../../assets/mesh-data.ts';
import { Component } from '../../model/index.ts';

/** A local component that provides whatever mesh its maker gives it. */
export class MadeMesh extends Component {
  asset: MeshData | undefined = undefined;

  get assetKind(): AssetKind {
    return Mesh;
  }

  show(mesh: MeshData | undefined): void {
    this.asset = mesh;
    this.markChanged();
  }
}
