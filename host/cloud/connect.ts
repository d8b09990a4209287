import { tellUser } from '../../diagnostics/failure.ts';
import { gatherAssets } from '../assets/gather/gatherer.ts';
import type { World } from '../model/index.ts';
import { namedCloud } from './account.ts';
import { CloudLink } from './link.ts';

/** Lets a world download its assets and use the cloud that the user has named, if any. It contacts nothing itself. */
export async function connectWorld(world: World): Promise<void> {
  gatherAssets(world, { onProgress: tellUser });
  world.service(CloudLink).use(await namedCloud());
}
