/** Binds components to dynamic variables, and carries values between those bound to the same one. */
import {
  bool,
  Component,
  type DataType,
  field,
  register,
  type Slot,
  string,
  type ValueMember,
  type World,
} from '../../model/index.ts';
import { parseVariablePath } from './names.ts';

export const DYNAMIC = 'Data/Dynamic';

/** A component that is bound to a variable. Its `onChanges` must call `DynamicVariables.settle`. */
export interface VariableClient extends Component {
  readonly variablePath: string | null;
  /** Variables of one name and different types are different variables. */
  readonly variableType: DataType;
  /** The member that holds the variable's value, for a client that makes the variable exist. */
  readonly holder?: ValueMember<unknown> | null;
  /** Whether the holder's value replaces the variable's when they meet, and not the other way round. */
  readonly overridesOnLink?: boolean;
  /** After binding and each change of the value. Undefined when no space is found. */
  onVariable?(variable: DynamicVariable | undefined): void;
}

class Binding {
  path: string | null = null;
  /** Set when the spaces above may have changed. */
  isStale = true;
  variable: DynamicVariable | undefined;
  holder: ValueMember<unknown> | undefined;
  /** The holder's value when it last met the variable's; a difference is a write from outside. */
  seen: unknown;

  constructor(readonly client: VariableClient) {}
}

export class DynamicVariable {
  /** Undefined while nothing holds the variable. */
  value: unknown;
  readonly bindings = new Set<Binding>();
  readonly holders = new Set<Binding>();

  constructor(
    readonly scope: Scope,
    readonly key: string,
  ) {}

  /** A driven holder has the last word, so that the variable never differs from it. */
  set(value: unknown, source?: ValueMember<unknown>): void {
    const driven = source?.isBlocked ? source : [...this.holders].find(({ holder }) => holder?.isBlocked)?.holder;
    this.value = driven ? driven.value : value;
    for (const binding of [...this.bindings]) this.inform(binding);
  }

  inform(binding: Binding): void {
    if (binding.holder) {
      binding.holder.value = this.value;
      binding.seen = binding.holder.value;
    }
    binding.client.onVariable?.(this);
  }
}

/** The variables of one space, by type and name. */
type Scope = Map<string, DynamicVariable>;

export class DynamicVariableSpace extends Component.with({ SpaceName: field(string), OnlyDirectBinding: field(bool) }) {
  readonly scope: Scope = new Map();

  override onAwake(): void {
    this.onMemberChanged();
  }

  override onMemberChanged(): void {
    this.world.service(DynamicVariables).rebindBelow(this.slot);
  }

  override onDestroy(): void {
    if (!this.slot.isDestroyed) this.onMemberChanged();
  }
}
register(DynamicVariableSpace, DYNAMIC);

/** `world.service(DynamicVariables)`. Work is put off until `settle`, which every read and write does first. */
export class DynamicVariables {
  /** The `World` space, which lies above the root's own components and takes only direct bindings. */
  private readonly worldScope: Scope = new Map();
  private readonly bindings = new Map<object, Binding>();
  private readonly pending = new Set<Binding>();
  private isSettling = false;

  constructor(world: World) {
    world.observe({
      componentChanged: (component) => {
        const binding = this.bindings.get(component);
        if (binding) this.pending.add(binding);
      },
      slotMoved: (slot) => this.rebindBelow(slot),
    });
  }

  add(client: VariableClient): void {
    this.bindings.set(client, new Binding(client));
    client.markChanged();
  }

  remove(client: VariableClient): void {
    const binding = this.bindings.get(client);
    if (!binding) return;
    this.bindings.delete(client);
    this.pending.delete(binding);
    this.unbind(binding);
  }

  rebindBelow(top: Slot): void {
    if (this.bindings.size === 0) return;
    for (const component of top.subtree().flatMap((slot) => slot.components)) {
      const binding = this.bindings.get(component);
      if (!binding) continue;
      binding.isStale = true;
      component.markChanged();
    }
  }

  /** The variable that `path` names as seen from `slot`: null when there is a space for it, but it does not exist. */
  find(slot: Slot, path: string | null, type: DataType): DynamicVariable | null | undefined {
    this.settle();
    const place = this.locate(slot, path, type);
    if (!place) return undefined;
    const variable = place.scope.get(place.key);
    return variable?.holders.size ? variable : null;
  }

  /** The slot of the space that `path` names as seen from `slot`. That of the `World` space is the root. */
  slotOfSpace(slot: Slot, path: string): Slot {
    return this.locate(slot, path, string)?.slot ?? slot.world.root;
  }

  settle(): void {
    if (this.isSettling) return;
    this.isSettling = true;
    try {
      // Hooks can answer each write with another, so a round has a limit; the rest waits for the next.
      let turnsLeft = 16 * this.bindings.size;
      for (const binding of this.pending) {
        if (turnsLeft-- === 0) break;
        this.pending.delete(binding);
        this.refresh(binding);
      }
    } finally {
      this.isSettling = false;
    }
  }

  private refresh(binding: Binding): void {
    const { client } = binding;
    const holder = client.holder ?? undefined;
    if (binding.isStale || binding.path !== client.variablePath || binding.holder !== holder)
      this.rebind(binding, holder);
    if (binding.variable && holder && !holder.holds(binding.seen)) binding.variable.set(holder.value, holder);
    else client.onVariable?.(binding.variable);
  }

  private rebind(binding: Binding, holder: Binding['holder']): void {
    const { slot, variablePath, variableType } = binding.client;
    binding.isStale = false;
    binding.path = variablePath;
    const place = this.locate(slot, variablePath, variableType);
    if (binding.variable && binding.variable === place?.scope.get(place.key) && binding.holder === holder) return;
    this.unbind(binding);
    binding.holder = holder;
    if (place) this.bind(binding, place.scope, place.key);
  }

  private bind(binding: Binding, scope: Scope, key: string): void {
    const variable = scope.get(key) ?? new DynamicVariable(scope, key);
    const { holder, client } = binding;
    scope.set(key, variable);
    binding.variable = variable;
    variable.bindings.add(binding);
    if (holder) variable.holders.add(binding);
    if (holder && (variable.holders.size === 1 || client.overridesOnLink || holder.isBlocked))
      variable.set(holder.value, holder);
    else variable.inform(binding);
  }

  private unbind(binding: Binding): void {
    const { variable } = binding;
    if (!variable) return;
    binding.variable = undefined;
    variable.bindings.delete(binding);
    if (variable.holders.delete(binding) && variable.holders.size === 0) variable.set(undefined);
    if (variable.bindings.size === 0) variable.scope.delete(variable.key);
  }

  private locate(
    from: Slot,
    text: string | null,
    type: DataType,
  ): { scope: Scope; key: string; slot?: Slot } | undefined {
    const path = parseVariablePath(text);
    if (!path) return undefined;
    const key = `${type.typeName}/${path.name}`;
    const fits = (component: Component): component is DynamicVariableSpace =>
      component instanceof DynamicVariableSpace &&
      (path.space === undefined
        ? !component.OnlyDirectBinding.value
        : component.SpaceName.value?.trim() === path.space);
    for (let slot: Slot | null = from; slot; slot = slot.parent) {
      const space = slot.components.find(fits);
      if (space) return { scope: space.scope, key, slot };
    }
    return path.space === 'World' ? { scope: this.worldScope, key } : undefined;
  }
}
