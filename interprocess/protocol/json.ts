import { ProtocolError } from './errors.ts';
import type { Command } from './generated/types.ts';
import { commands } from './schema/commands.ts';
import { controllers } from './schema/controllers.ts';
import {
  type ClassField,
  classes,
  fieldsOf,
  layoutOf,
  POLYMORPHIC_TYPE,
  primitiveOf,
  storageOf,
} from './schema/model.ts';

type JsonObject = Record<string, unknown>;

const NON_FINITE: readonly unknown[] = ['NaN', 'Infinity', '-Infinity'];

/** `{type, value}` as one line of JSON. 64-bit integers, NaN and the infinities are strings. */
export function commandToJson(command: Command): string {
  const { $type, ...value } = command;
  return JSON.stringify({ type: $type, value }, (key, item: unknown) => {
    // Only the items of a polymorphic list carry their type; a command nested in another does not.
    if (key === '$type' && Object.hasOwn(commands, item as string)) return undefined;
    return typeof item === 'bigint' || (typeof item === 'number' && !Number.isFinite(item)) ? String(item) : item;
  });
}

/** Checks parsed JSON against the schema. The error names the path of the first bad field. */
export function commandFromJson(type: unknown, value: unknown): Command {
  if (typeof type !== 'string' || !Object.hasOwn(commands, type)) {
    throw new ProtocolError(`${JSON.stringify(type)} is not a Renderite command`);
  }
  return { $type: type, ...convertObject(fieldsOf(commands[type]), value, type) } as Command;
}

function refuse(path: string, expected: string, value: unknown): never {
  const found = value === undefined ? 'is missing' : `is ${JSON.stringify(value).slice(0, 60)}`;
  throw new ProtocolError(`${path} ${found}; expected ${expected}`);
}

function convertObject(fields: ClassField[], value: unknown, path: string): JsonObject {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) refuse(path, 'an object', value);
  const source = value as JsonObject;
  const result: JsonObject = {};
  const known = new Set(['$type']);
  const visit = (group: ClassField[], present: boolean): void => {
    for (const field of group) {
      if (field.kind === 'if') {
        visit(field.fields, present && result[field.flag] === true);
        continue;
      }
      for (const name of field.kind === 'bits' ? field.names : [field.name]) {
        known.add(name);
        if (present)
          result[name] = convert(field.kind === 'bits' ? 'bool' : field.type, source[name], `${path}.${name}`);
      }
    }
  };
  visit(fields, true);
  const stray = Object.keys(source).find((key) => !known.has(key));
  if (stray !== undefined) throw new ProtocolError(`${path} has no field ${JSON.stringify(stray)}`);
  return result;
}

function convertInteger(storage: string, value: unknown, path: string): number | bigint {
  const bits = BigInt(storage.slice(1));
  const least = storage[0] === 'i' ? -(1n << (bits - 1n)) : 0n;
  const most = least + (1n << bits) - 1n;
  const whole =
    Number.isSafeInteger(value) || (bits === 64n && typeof value === 'string' && /^-?\d{1,20}$/.test(value));
  const exact = whole ? BigInt(value as number | string) : null;
  if (exact === null || exact < least || exact > most) refuse(path, `an integer from ${least} to ${most}`, value);
  return bits === 64n ? exact : Number(exact);
}

function convert(type: string, value: unknown, path: string): unknown {
  if (type.endsWith('?')) return value === null ? null : convert(type.slice(0, -1), value, path);
  if (type.endsWith('[]')) {
    if (value === null) return [];
    if (!Array.isArray(value)) refuse(path, 'a list', value);
    return value.map((item, index) => convert(type.slice(0, -2), item, `${path}[${index}]`));
  }
  if (type === 'string') return value === null || typeof value === 'string' ? value : refuse(path, 'a string', value);
  if (type === 'bool') return typeof value === 'boolean' ? value : refuse(path, 'true or false', value);
  if (type === 'guid') {
    const valid = typeof value === 'string' && /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(value);
    return valid ? value : refuse(path, 'a GUID', value);
  }
  if (type === 'f32' || type === 'f64') {
    return typeof value === 'number' || NON_FINITE.includes(value) ? Number(value) : refuse(path, 'a number', value);
  }
  if (primitiveOf(type)) return convertInteger(storageOf(type), value, path);
  if (type === POLYMORPHIC_TYPE) {
    const $type = (value as JsonObject | null)?.$type;
    if (typeof $type !== 'string' || !Object.hasOwn(controllers, $type)) {
      refuse(`${path}.$type`, `one of ${Object.keys(controllers).join(', ')}`, $type);
    }
    return { $type, ...convertObject(fieldsOf(controllers[$type]), value, path) };
  }
  const fields =
    type in classes
      ? fieldsOf(classes[type])
      : layoutOf(type).fields.map((field): ClassField => ({ kind: 'value', name: field.name, type: field.type }));
  return convertObject(fields, value, path);
}
