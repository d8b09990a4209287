import type { User } from '../../model/index.ts';
import { Permissions } from '../../session/permissions.ts';

/** What a session's host would surely let `user` do. Only the host knows what a guest has made, so that is left out. */
export function permissionsOf(user: User): Permissions {
  return new Permissions({ user, id: user.UserID.value ?? '', role: user.Role.value }, new WeakMap());
}
