/** The people in the world, and the local user's view, keyboard and mouse. */
import { Key as KeyCodes } from '../../../interprocess/protocol/generated/enums.ts';
import { UserRoot, userRootOf } from '../../components/users/body.ts';
import {
  bool,
  type DataType,
  enumType,
  float,
  float2,
  float3,
  floatQ,
  int,
  int2,
  type MemberSpecs,
  Slot,
  string,
  User,
  Users,
  type World,
} from '../../model/index.ts';
import { Input } from '../../view/input.ts';
import { Viewpoint } from '../../view/viewpoint.ts';
import { defaultOf, input, node, nodeTable, proxyType } from '../authoring.ts';
import type { Inputs } from '../definition.ts';
import type { WireValue } from '../wire-types.ts';
import { slotReader } from './slots.ts';
import { convertPoint, globalRotation } from './transforms.ts';

const Key = enumType('[Renderite.Shared]Renderite.Shared.Key', KeyCodes);

/** A node that reads something of the world. `name` goes on from `FrooxEngine.`. */
function reader<Ports extends MemberSpecs, Result extends DataType>(
  name: string,
  category: string,
  ports: Ports,
  result: Result,
  read: (world: World, inputs: Inputs<Ports>, slot: Slot) => WireValue<Result> | null | undefined,
): void {
  node(`FrooxEngine.${name}`, category, {
    ports,
    result: result as DataType,
    isContinuous: true,
    compute: (inputs, { world, slot }) => read(world, inputs, slot) ?? defaultOf(result),
  });
}

const localUser = (world: World): User => world.service(Users).local;

/** The local user is made on first use, and must be among them. */
const allUsers = (world: World): readonly User[] => localUser(world) && world.service(Users).all;

export function activeUserOf(slot: Slot): User | undefined {
  return allUsers(slot.world).find(({ Root }) => Root.target && slot.isWithin(Root.target));
}

/** That of the local user is made on first use; the others make their own. */
function rootOf(user: User | null | undefined): Slot | null | undefined {
  return user && user === localUser(user.world) ? userRootOf(user) : user?.Root.target;
}

const markerOf = (user: User | null | undefined): UserRoot | undefined => rootOf(user)?.getComponent(UserRoot);

function declareUsers(): void {
  const [user, text, flag] = [{ User: input(User) }, input(string), input(bool)];
  reader('Users.LocalUser', 'Users', {}, User, localUser);
  reader('Users.HostUser', 'Users', {}, User, (world) => world.service(Users).host);
  reader('Users.LocalUserSlot', 'Users', {}, Slot, (world) => userRootOf(localUser(world)));
  reader('Users.LocalUserSpace', 'Users', {}, Slot, (world) => localUser(world).Root.target?.parent ?? world.root);
  reader('Users.LocalUserRoot', 'Users', {}, UserRoot, (world) => markerOf(localUser(world)));
  reader('Users.UserUserRoot', 'Users', user, UserRoot, (_, inputs) => markerOf(inputs.User));
  reader('Users.UserUsername', 'Users', user, string, (_, inputs) => inputs.User?.UserName.value);
  reader('Users.UserUserID', 'Users', user, string, (_, inputs) => inputs.User?.UserID.value);
  reader('Users.UserRootSlot', 'Users', user, Slot, (_, inputs) => rootOf(inputs.User));
  reader('Users.UserFromID', 'Users', { UserId: text, MachineId: text }, User, (world, { UserId }) =>
    allUsers(world).find(({ UserID }) => UserID.value === UserId),
  );
  reader(
    'Users.UserFromUsername',
    'Users',
    { Username: text, IgnoreCase: flag, AllowPartialMatch: flag },
    User,
    (world, { Username, IgnoreCase, AllowPartialMatch }) => {
      const fold = (name: string | null): string => (IgnoreCase ? name?.toLowerCase() : name) ?? '';
      const [users, wanted] = [Username ? allUsers(world) : [], fold(Username)];
      const partial = users.find(({ UserName }) => AllowPartialMatch && fold(UserName.value).includes(wanted));
      return users.find(({ UserName }) => fold(UserName.value) === wanted) ?? partial;
    },
  );
  reader('Users.IsLocalUser', 'Users/Status', user, bool, (world, inputs) => inputs.User === localUser(world));
  reader('Users.IsUserHost', 'Users/Status', user, bool, (world, inputs) => inputs.User === world.service(Users).host);
  reader('Worlds.WorldUserCount', 'World/Info', {}, int, (world) => allUsers(world).length);
  slotReader('Slots.GetActiveUser', 'Users', {}, User, activeUserOf);
  slotReader('Slots.GetActiveUserRoot', 'Users/User Root', {}, UserRoot, (slot) => markerOf(activeUserOf(slot)));
  reader('Slots.GetActiveUserSelf', 'Users', {}, User, (_world, _inputs, slot) => activeUserOf(slot));
  proxyType('FrooxEngine.Slots.GetActiveUserSelf+Proxy');
}

function declareBodies(): void {
  const [category, root] = ['Users/User Root', { UserRoot: input(UserRoot) }];
  const userOf = (inputs: Inputs<typeof root>): User | null | undefined =>
    inputs.UserRoot && activeUserOf(inputs.UserRoot.slot);
  reader('Users.Roots.ActiveUserRootUser', category, root, User, (_, inputs) => userOf(inputs));
  reader('Users.Roots.HeadSlot', category, root, Slot, (_, inputs) => userOf(inputs)?.Head.target);
  for (const part of ['Head', 'LeftHand', 'RightHand'] as const) {
    const slotOf = (inputs: Inputs<typeof root>): Slot | null => userOf(inputs)?.[part].target ?? null;
    reader(`Users.Roots.${part}Position`, category, root, float3, (_, inputs) =>
      convertPoint([0, 0, 0], slotOf(inputs), null),
    );
    reader(`Users.Roots.${part}Rotation`, category, root, floatQ, (_, inputs) => globalRotation(slotOf(inputs)));
  }
  reader(
    'Users.LocalOutput.ViewPosition',
    'Users/Local Output',
    {},
    float3,
    (world) => world.service(Viewpoint).position,
  );
  reader(
    'Users.LocalOutput.ViewRotation',
    'Users/Local Output',
    {},
    floatQ,
    (world) => world.service(Viewpoint).rotation,
  );
  reader(
    'Users.LocalOutput.DesktopFOV',
    'Users/Local Output',
    {},
    float,
    (world) => world.service(Viewpoint).fieldOfView,
  );
}

function declareDevices(): void {
  const device = <Result extends DataType>(
    name: string,
    result: Result,
    read: (state: Input) => WireValue<Result>,
  ): void =>
    reader(`Input.${name}`, `Devices/${name.split('.')[0]}`, {}, result, (world) => read(world.service(Input)));
  for (const [name, keys] of [
    ['Held', 'held'],
    ['Pressed', 'pressed'],
    ['Released', 'released'],
  ] as const) {
    // What is typed into a text field is not for the world's graphs to read.
    reader(`Input.Keyboard.Key${name}`, 'Devices/Keyboard', { Key: input(Key) }, bool, (world, inputs) => {
      const state = world.service(Input);
      return !state.wantsText && state[keys].has(inputs.Key);
    });
    for (const side of ['Left', 'Middle', 'Right']) {
      device(`Mouse.${side}Mouse${name}`, bool, (state) => state[keys].has(`Mouse${side}`));
    }
  }
  device('Keyboard.TypeDelta', string, ({ typed, wantsText }) => (wantsText ? '' : typed));
  device('Mouse.MousePosition', float2, ({ pointer: [x, y], windowSize: [, height] }) => [x, height - y] as const);
  device(
    'Mouse.NormalizedMousePosition',
    float2,
    ({ pointer: [x, y], windowSize: [width, height] }) => [x / width, 1 - y / height] as const,
  );
  device('Mouse.MouseMovementDelta', float2, ({ motion }) => motion);
  device('Mouse.MouseScrollDelta', float, ({ wheel }) => wheel);
  device('Display.LocalWindowResolution', int2, ({ windowSize: [width, height] }) => [width | 0, height | 0] as const);
  device('Display.LocalWindowAspectRatio', float, ({ windowSize: [width, height] }) => width / height);
}

nodeTable(() => {
  declareUsers();
  declareBodies();
  declareDevices();
});
