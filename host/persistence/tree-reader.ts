/** Builds slots and components from a data tree. */
import {
  type AnyMember,
  Component,
  type ComponentClass,
  Delegate,
  type Member,
  originOf,
  type Playback,
  type Ref,
  type Slot,
  type SyncDictionary,
  type SyncList,
  SyncObject,
  type ValueMember,
  type Worker,
  type WorldElement,
} from '../model/index.ts';
import { type Bson, type BsonDocument, isDocument, numberOf } from './bson.ts';
import { type Kept, Leftovers, UnknownComponent } from './leftovers.ts';
import { migrate } from './migrations.ts';
import {
  ASSETS_TAG,
  ID_ONLY,
  type SavedComponent,
  type SavedSlot,
  type SavedTree,
  SLOT_STRUCTURE,
  supportedType,
} from './tree.ts';
import { loadValue } from './values.ts';

/** A type's version is saved in 32 bits. */
const MAX_INT: number = 2 ** 31 - 1;

const COUNTED_ID = /^[\da-f]{8}-0000-0000-0000-000000000000$/;

/** Makes `slot` the tree's root. What cannot be understood is kept as `Leftovers`, and is no error. */
export function readTree(tree: SavedTree, slot: Slot): void {
  new TreeReader(tree).readInto(slot);
}

class TreeReader {
  private readonly elements = new Map<string, WorldElement>();
  private readonly types = new Map<string, ComponentClass | undefined>();
  /** Both wait until every id is known. */
  private readonly references: [Ref<WorldElement>, BsonDocument][] = [];
  private readonly keeping: (() => void)[] = [];

  constructor(private readonly tree: SavedTree) {}

  readInto(root: Slot): void {
    const { tree } = this;
    this.readSlot(root, tree.root);
    if (tree.isResonite) Leftovers.of(root).origin = tree.header;
    if (tree.assets.length > 0) {
      const holder = root.addSlot('Assets', { Tag: ASSETS_TAG });
      for (const component of tree.assets) this.readComponent(holder, component);
    }
    // The first link to point at a member gets it, so those that were waiting go last.
    for (const isWaiting of [false, true]) {
      for (const [reference, saved] of this.references)
        if (Boolean(saved.Waiting) === isWaiting) this.link(reference, saved);
    }
    for (const keep of this.keeping) keep();
  }

  private readSlot(slot: Slot, { members, components, children }: SavedSlot): void {
    this.readMembers(slot, members, SLOT_STRUCTURE);
    if (typeof members.ParentReference === 'string') this.name(members.ParentReference, slot.ParentReference);
    if (isDocument(members.Origin)) Leftovers.of(slot).origin = members.Origin;
    for (const component of components) this.readComponent(slot, component);
    for (const child of children) this.readSlot(slot.addSlot(), child);
  }

  private readComponent(slot: Slot, { typeName, members }: SavedComponent): void {
    if (!this.types.has(typeName)) this.types.set(typeName, supportedType(typeName));
    const type = this.types.get(typeName);
    const version = this.tree.typeVersions.get(typeName) ?? 0;
    if (type) migrate(originOf(type)?.definition.typeName ?? typeName, members, version, type.version);
    const component = type ? slot.addComponent(type) : slot.attach(UnknownComponent, { TypeName: typeName });
    if (version > component.type.version) Leftovers.of(component).version = Math.min(version, MAX_INT);
    this.readMembers(component, members);
    if (component.onLoaded) this.keeping.push(() => component.onLoaded?.(this.tree.isResonite));
  }

  private readMembers(worker: Worker, saved: BsonDocument, structure?: ReadonlySet<string>): void {
    this.name(saved.ID, worker);
    const { declared } = worker instanceof UnknownComponent ? Component : worker.type;
    let hasLayout = this.tree.isResonite;
    for (const key in saved) {
      if (key === 'ID' || structure?.has(key)) continue;
      const data = saved[key];
      const isIdOnly = key.endsWith(ID_ONLY);
      const name = isIdOnly ? key.slice(0, -ID_ONLY.length) : key;
      const index = declared.findIndex((member) => member.name === name);
      if (index >= 0 && isIdOnly) this.name(data, worker.memberAt(index));
      else if (index >= 0 && isDocument(data)) this.readMember(worker.memberAt(index), data);
      else {
        hasLayout = true;
        this.addStubs(worker, { [key]: data });
        this.keeping.push(() => Leftovers.of(worker).keep(key, data, (leaf) => this.resolve(leaf, worker)));
      }
    }
    if (!hasLayout) return;
    const leftovers = Leftovers.of(worker);
    leftovers.isComplete = this.tree.isResonite;
    for (const key in saved) if (key !== 'ID' && !structure?.has(key)) leftovers.keys.set(key, undefined);
  }

  private readMember(member: AnyMember, saved: BsonDocument): void {
    if (member instanceof SyncObject) {
      this.readMembers(member, saved);
      return;
    }
    this.name(saved.ID, member);
    try {
      if (this.readContent(member, saved)) return;
    } catch (error) {
      if (!(error instanceof TypeError || error instanceof RangeError)) throw error;
    }
    this.keepUnread(member, saved);
  }

  /** False, or a member's own refusal, if the saved form does not suit the member. */
  private readContent(member: Member, saved: BsonDocument): boolean {
    const { spec } = member;
    const { Data } = saved;
    const { typeNames } = this.tree;
    if (spec.isLocal) return false;
    switch (spec.kind) {
      case 'field':
        (member as ValueMember<unknown>).force(loadValue(spec.type, Data, typeNames));
        return true;
      case 'reference':
        this.references.push([member as Ref<WorldElement>, saved]);
        return true;
      case 'array':
        if (!Array.isArray(Data)) return false;
        (member as ValueMember<unknown>).force(Data.map((item) => loadValue(spec.type, item, typeNames)));
        return true;
      case 'list': {
        if (!areDocuments(Data)) return false;
        const list = member as SyncList<AnyMember>;
        list.resize(Data.length);
        for (const [index, item] of Data.entries()) this.readMember(list.elements[index], item);
        return true;
      }
      case 'dictionary': {
        if (!areDocuments(Data) || !Data.every(({ Value }) => isDocument(Value))) return false;
        const keys = Data.map(({ Key }) => spec.key.from(loadValue(spec.key, Key, typeNames)));
        const dictionary = member as SyncDictionary<unknown, AnyMember>;
        for (const [index, key] of keys.entries())
          this.readMember(dictionary.put(key), Data[index].Value as BsonDocument);
        return true;
      }
      case 'playback': {
        const [position = Number.NaN, speed = 1] = [numberOf(saved.Position), numberOf(saved.Speed)];
        (member as Playback).assign({ play: saved.Play === true, loop: saved.Loop === true, position, speed });
        return true;
      }
      default:
        return Data === null || Data === undefined;
    }
  }

  private link(reference: Ref<WorldElement>, saved: BsonDocument): void {
    let id = saved.Data;
    if (reference instanceof Delegate && isDocument(id)) {
      const { Target, Method, ...others } = id;
      reference.method = typeof Method === 'string' ? Method : null;
      // A static method comes with a type and no target, and is kept as it is.
      if (Object.keys(others).length === 0 && (Target || !Method)) id = Target;
    }
    const target = typeof id === 'string' ? this.elements.get(id) : undefined;
    if (id === null || id === undefined) reference.force(null);
    // A stub has the id 0, and only stands in for its element.
    else if (target?.id && reference.accepts(target)) reference.force(target);
    else this.keepUnread(reference, saved);
  }

  private keepUnread(member: Member, { ID: _, ...content }: BsonDocument): void {
    const { worker } = member;
    this.addStubs(worker, content);
    this.keeping.push(() => Leftovers.of(worker).keepUnread(member, content, (leaf) => this.resolve(leaf, worker)));
  }

  private name(id: Bson | undefined, element: WorldElement): void {
    if (typeof id === 'string') this.elements.set(id, element);
  }

  private addStubs(owner: Worker, data: Bson): void {
    if (!Array.isArray(data) && !isDocument(data)) return;
    for (const [key, value] of Object.entries(data)) {
      if (key === 'ID' || key.endsWith(ID_ONLY)) this.name(value, Leftovers.of(owner).addStub(owner));
      else this.addStubs(owner, value);
    }
  }

  /** With no declaration to go by, a text that is an id of this file is taken for a reference. */
  private resolve(leaf: Kept, owner: Worker): Kept {
    if (typeof leaf !== 'string') return leaf;
    // Left as it is, an id that points out of the file would come to mean whatever gets that number next.
    if (!this.elements.has(leaf) && COUNTED_ID.test(leaf)) this.name(leaf, Leftovers.of(owner).addStub(owner));
    return this.elements.get(leaf) ?? leaf;
  }
}

function areDocuments(value: Bson | undefined): value is BsonDocument[] {
  return Array.isArray(value) && value.every(isDocument);
}
