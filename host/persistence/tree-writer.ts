/** Takes a data tree of a slot and all that is persistent below it. */
import { isAssetProvider } from '../components/index.ts';
import {
  type AnyMember,
  Component,
  type DeclaredMember,
  Delegate,
  Field,
  Link,
  type Member,
  type Playback,
  Ref,
  Slot,
  type SyncDictionary,
  SyncList,
  SyncObject,
  type ValueMember,
  type Worker,
  WorldElement,
} from '../model/index.ts';
import { type Bson, type BsonDocument, Int32 } from './bson.ts';
import { isTarget, type Kept, Leftovers, mapLeaves, UnknownComponent } from './leftovers.ts';
import { ASSETS_TAG, FORMAT_VERSION, ID_ONLY, SLOT_STRUCTURE, WorkerCount } from './tree.ts';
import { saveValue } from './values.ts';

/** Resonite's dialect has every member and every id. Antinode's leaves out untouched members and unused ids. */
export type Dialect = 'antinode' | 'resonite';

/** The release whose components ours follow, and the upgrades that it need not run on our data. */
const RESONITE_HEADER: BsonDocument = {
  VersionNumber: '2026.3.5.0',
  FeatureFlags: Object.fromEntries(
    'ColorManagement ResetGUID ProtoFlux TEXTURE_QUALITY TypeManagement ALIGNER_FILTERING PhotonDust Awwdio NetCore RESONITE_LINK'
      .split(' ')
      .map((flag) => [flag, new Int32(0)]),
  ),
};
const PERSISTENCE_FLAGS: ReadonlySet<string> = new Set(['Persistent', 'persistent']);
const SLOT_PERSISTENT: number = Slot.declared.findIndex(({ name }) => name === 'Persistent');

export function writeTree(root: Slot, dialect: Dialect): BsonDocument {
  return new TreeWriter(root, dialect === 'resonite').write();
}

/** Reads the flag without making the member, which in most slots and components does not exist. */
export function isMarkedPersistent(worker: Slot | Component): boolean {
  if (worker instanceof UnknownComponent && !worker.TypeName.value) return false;
  const flag = worker.madeMembers[worker instanceof Slot ? SLOT_PERSISTENT : 0] as Field<boolean> | undefined;
  return flag?.value ?? true;
}

class TreeWriter {
  private readonly slots = new Set<Slot>();
  /** Providers that the saved slots use but do not hold. */
  private readonly assets = new Set<Component>();
  private readonly ids = new Map<WorldElement, string>();
  private idCount = 0;
  private readonly types = new Map<string, Int32>();
  private readonly versions: Record<string, Int32> = {};
  private origin: BsonDocument | undefined;

  constructor(
    private readonly root: Slot,
    private readonly isFull: boolean,
  ) {}

  write(): BsonDocument {
    this.collect(this.root, 0, new WorkerCount());
    const { Types, ...header } = this.origin ?? RESONITE_HEADER;
    for (const name of Array.isArray(Types) ? Types : []) this.indexOf(String(name));
    const root = this.writeSlot(this.root);
    const assets: Bson[] = [];
    // The set grows as providers turn out to use others.
    for (const component of this.assets) assets.push(this.writeComponent(component));
    const { TypeVersions: _, ...identity } = Types && this.isFull ? header : RESONITE_HEADER;
    return {
      ...(this.isFull ? identity : { Antinode: new Int32(FORMAT_VERSION) }),
      Types: [...this.types.keys()],
      TypeVersions: this.versions,
      Object: root,
      ...(assets.length > 0 && { Assets: assets }),
    };
  }

  private collect(slot: Slot, depth: number, count: WorkerCount): void {
    count.addSlot(depth, slot.components.length);
    this.slots.add(slot);
    this.origin ??= Leftovers.find(slot)?.origin;
    for (const child of slot.children) {
      if (!isMarkedPersistent(child)) continue;
      if (this.isFull && depth === 0 && child.Tag.value === ASSETS_TAG && child.children.length === 0) {
        for (const component of child.components.filter(isMarkedPersistent)) this.assets.add(component);
      } else this.collect(child, depth + 1, count);
    }
  }

  /** Ids count up in the order that Resonite meets them, so that an unchanged package comes out the same. */
  private writeSlot(slot: Slot): BsonDocument {
    const saved = this.identified(slot);
    const components = slot.components.filter(isMarkedPersistent);
    if (this.isFull || components.length > 0) {
      const list: BsonDocument = this.isFull ? { ID: this.nextId() } : {};
      list.Data = components.map((component) => this.writeComponent(component));
      saved.Components = list;
    }
    this.writeMembers(slot, saved);
    const children = slot.children.filter((child) => this.slots.has(child)).map((child) => this.writeSlot(child));
    const parentReference = slot.madeMembers[0];
    if (this.isFull || (parentReference && isTarget(parentReference))) saved.ParentReference = this.idAt(slot, 0);
    if (this.isFull || children.length > 0) saved.Children = children;
    const origin = Leftovers.find(slot)?.origin;
    if (origin && !this.isFull) saved.Origin = origin;
    return saved;
  }

  private writeComponent(component: Component): BsonDocument {
    const typeName = (component instanceof UnknownComponent && component.TypeName.value) || component.type.typeName;
    const version = Math.max(component.type.version, Leftovers.find(component)?.version ?? 0);
    if (version > (this.versions[typeName]?.value ?? 0)) this.versions[typeName] = new Int32(version);
    return { Type: this.indexOf(typeName), Data: this.writeMembers(component, this.identified(component)) };
  }

  private writeMembers(worker: Worker, saved: BsonDocument): BsonDocument {
    const { declared } = worker instanceof UnknownComponent ? Component : worker.type;
    const leftovers = Leftovers.find(worker);
    for (const [key, kept] of leftovers?.keys ?? []) {
      const isIdOnly = key.endsWith(ID_ONLY);
      const index = declared.findIndex(({ name }) => key === (isIdOnly ? name + ID_ONLY : name));
      if (kept !== undefined) saved[key] = this.writeKept(kept);
      else if (index >= 0) this.writeDeclared(worker, index, saved, isIdOnly && isUntouched(worker.madeMembers[index]));
    }
    for (let index = 0; index < declared.length; index++) {
      const { name, spec } = declared[index];
      const member = worker.madeMembers[index];
      if ((!member && !this.isFull) || (worker instanceof Slot && SLOT_STRUCTURE.has(name))) continue;
      if (leftovers && (name in saved || name + ID_ONLY in saved)) continue;
      if (leftovers?.isComplete && isUntouched(member) && !(member && isTarget(member))) continue;
      // What is saved is persistent, except that Resonite stores the flag of a provider with no slot.
      const isFlag = PERSISTENCE_FLAGS.has(name) && !(this.isFull && this.assets.has(worker as Component));
      this.writeDeclared(worker, index, saved, spec.isLocal === true || isFlag);
    }
    return saved;
  }

  private writeDeclared(worker: Worker, index: number, saved: BsonDocument, isIdOnly: boolean): void {
    const { name, spec }: DeclaredMember = worker.type.declared[index];
    const member = worker.madeMembers[index];
    if (isIdOnly) {
      if (this.isFull || (member && isTarget(member))) saved[name + ID_ONLY] = this.idAt(worker, index);
    } else if (!member && spec.kind === 'field') {
      saved[name] = { ID: this.nextId(), Data: saveValue(spec.type, spec.initial, this.indexOf) };
    } else saved[name] = this.writeMember(worker.memberAt(index));
  }

  private writeMember(member: AnyMember): BsonDocument {
    const saved = this.identified(member);
    if (member instanceof SyncObject) return this.writeMembers(member, saved);
    const unread = member.listeners && Leftovers.find(member.worker)?.unread.get(member);
    if (unread) return Object.assign(saved, this.writeKept(unread));
    if (member.spec.kind === 'playback') {
      const { position, value } = member as Playback;
      return Object.assign(saved, { Play: value.play, Loop: value.loop, Position: position, Speed: value.speed });
    }
    saved.Data = this.dataOf(member);
    if (!this.isFull && member instanceof Link && member.target && !member.isLinkValid) saved.Waiting = true;
    return saved;
  }

  private dataOf(member: Member): Bson {
    const { spec } = member;
    switch (spec.kind) {
      case 'field':
        return saveValue(spec.type, (member as ValueMember<unknown>).value, this.indexOf);
      case 'array':
        return (member as ValueMember<unknown[]>).value.map((item) => saveValue(spec.type, item, this.indexOf));
      case 'reference': {
        const Target = this.referenceTo((member as Ref<WorldElement>).target);
        if (!(member instanceof Delegate)) return Target;
        return Target && member.method ? { Target, Method: member.method } : { Target };
      }
      case 'list':
        return (member as SyncList<AnyMember>).elements
          .filter(isSavedElement)
          .map((element) => this.writeMember(element));
      case 'dictionary':
        return [...(member as SyncDictionary<unknown, AnyMember>).elements]
          .filter(([, element]) => isSavedElement(element))
          .map(([key, element]) => ({
            Key: saveValue(spec.key, key, this.indexOf),
            Value: this.writeMember(element),
          }));
      default:
        return null;
    }
  }

  private writeKept(kept: Kept): Bson {
    return mapLeaves(kept, (leaf) => (leaf instanceof WorldElement ? this.referenceTo(leaf) : leaf)) as Bson;
  }

  /** Null for a target that is not saved. */
  private referenceTo(target: WorldElement | null): string | null {
    let owner = target;
    while (owner && !owner.isDestroyed && !(owner instanceof Slot || owner instanceof Component))
      owner = owner.container;
    if (!target || !owner || owner.isDestroyed) return null;
    if (!(owner instanceof Component)) return this.slots.has(owner as Slot) ? this.idOf(target) : null;
    if (!this.slots.has(owner.slot) && owner === target && isMarkedPersistent(owner)) {
      if (isAssetProvider(owner) || (owner as Component).slot.Tag.value === ASSETS_TAG) this.assets.add(owner);
    }
    const isSaved = this.assets.has(owner) || (this.slots.has(owner.slot) && isMarkedPersistent(owner));
    return isSaved ? this.idOf(target) : null;
  }

  private identified(element: WorldElement): BsonDocument {
    if (isTarget(element)) return { ID: this.idOf(element) };
    return this.isFull ? { ID: this.nextId() } : {};
  }

  private idAt(worker: Worker, index: number): string {
    const member = worker.madeMembers[index];
    return member ? this.idOf(member) : this.nextId();
  }

  private idOf(element: WorldElement): string {
    const id = this.ids.get(element) ?? this.nextId();
    this.ids.set(element, id);
    return id;
  }

  private nextId(): string {
    return `${(this.idCount++).toString(16).padStart(8, '0')}-0000-0000-0000-000000000000`;
  }

  private readonly indexOf = (typeName: string): Int32 => {
    const index = this.types.get(typeName) ?? new Int32(this.types.size);
    this.types.set(typeName, index);
    return index;
  };
}

/** A sync object may opt out of being saved, as one user's override of a value does. */
function isSavedElement(element: AnyMember): boolean {
  return !(element instanceof SyncObject) || element.isPersistent || !element.container.isPersistent;
}

function isUntouched(member: AnyMember | undefined): boolean {
  if (!member || member.spec.isLocal || member.spec.kind === 'empty') return true;
  if (member instanceof Field && member.spec.kind === 'field') return member.holds(member.spec.initial);
  return member instanceof Ref ? !member.target : member instanceof SyncList && member.length === 0;
}
