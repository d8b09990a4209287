import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import '../../host/components/index.ts';
import { declaredTypes, findComponentType, float, Slot, SyncObject, ValueType, World } from '../../host/model/index.ts';
import { hasSharedData, readSharedJson, sharedPath } from '../support/files.ts';

/** A value in ResoniteLink's JSON form. */
function linkValue({ shape }, value) {
  if (value === null || shape.form === 'nullable') return value === null ? null : linkValue(shape.inner, value);
  if (shape.form !== 'tuple') return value;
  const result = {};
  shape.keys.forEach((key, index) => {
    const [outer, inner] = key.split('.');
    result[outer] = inner ? { ...result[outer], [inner]: value[index] } : value[index];
  });
  return result;
}

describe.skipIf(!hasSharedData)("Resonite's own declarations", () => {
  test('members have its order, kinds and types, and enums its values', () => {
    const catalog = readSharedJson('host/components.json');
    const known = new Map(
      [...catalog.components, ...catalog.syncObjects, ...catalog.enums].map((entry) => [entry.type, entry]),
    );
    let compared = 0;
    for (const declared of declaredTypes()) {
      const entry = known.get(declared.typeName);
      if (entry?.values) expect(declared.shape.values, entry.type).toEqual(entry.values);
      const kinds = Object.values(declared.parameters ?? {});
      if (!entry?.members || kinds.length > 1) continue;
      const argument = kinds[0] === 'element' ? Slot : float;
      const type = declared.close?.(kinds.length ? [argument] : []) ?? declared;
      const closed = (name) =>
        entry.generics ? name?.replace(new RegExp(`\\b${entry.generics[0]}\\b`, 'g'), argument.typeName) : name;
      const ours = type.declared.filter(({ name }) => entry.members.some((member) => member.name === name));
      const theirs = entry.members.filter((member) => ours.some(({ name }) => member.name === name));
      expect(
        ours.map(({ name, spec }) => [name, spec.kind, spec.type?.typeName]),
        entry.type,
      ).toEqual(theirs.map((member) => [member.name, member.kind, closed(member.type)]));
      if (type.category) expect(type.category, entry.type).toBe(entry.category);
      compared++;
    }
    expect(compared).toBeGreaterThan(50);
  });

  test('components that a real server described have its members and defaults', () => {
    const ours = (worker) =>
      worker.type.declared.map(({ name, spec }, index) => {
        const member = worker.memberAt(index);
        if (member instanceof SyncObject) return [name, ours(member)];
        return [
          name,
          spec.kind === 'field' && spec.type instanceof ValueType ? linkValue(spec.type, member.value) : undefined,
        ];
      });
    const theirs = (members) =>
      Object.entries(members).map(([name, member]) => [name, member.members ? theirs(member.members) : member.value]);
    const compared = readdirSync(sharedPath('host/recorded/components')).filter((file) => {
      const { componentType, getResponse } = readSharedJson(`host/recorded/components/${file}`);
      const type = componentType && findComponentType(componentType);
      if (type) expect(ours(new World().root.addComponent(type)), file).toEqual(theirs(getResponse.data.members));
      return type;
    });
    expect(compared.length).toBeGreaterThanOrEqual(7);
  });
});
