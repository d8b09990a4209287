// The validate renderer, made to crash on the first texture data that it is sent.
import { AssetChecks } from '../../dist/renderer/validate/asset-checks.js';

AssetChecks.prototype.check = ({ $type }) => {
  if ($type !== 'SetTexture2DData') return;
  process.stderr.write('bad texture\n');
  process.exit(9);
};
await import('../../dist/renderer/validate/main.js');
