import { commands } from '../schema/commands.ts';
import { controllers } from '../schema/controllers.ts';
import { enums } from '../schema/enums.ts';
import {
  type ClassField,
  classes,
  enumValues,
  fieldsOf,
  layoutOf,
  POLYMORPHIC_TYPE,
  primitiveOf,
} from '../schema/model.ts';
import { structs } from '../schema/structs.ts';

export function tsType(type: string, namespace = ''): string {
  if (type.endsWith('?')) return `${tsType(type.slice(0, -1), namespace)} | null`;
  if (type === 'string[]') return '(string | null)[]';
  if (type.endsWith('[]')) return `${tsType(type.slice(0, -2), namespace)}[]`;
  if (type === 'string') return 'string | null';
  if (type === 'guid') return 'string';
  return primitiveOf(type)?.tsType ?? namespace + type;
}

function members(fields: ClassField[], optional: string): string[] {
  return fields.flatMap((field) => {
    if (field.kind === 'if') return members(field.fields, '?');
    if (field.kind === 'bits') return field.names.map((name) => `${name}${optional}: boolean;`);
    const note = field.rowType ? `/** ${field.rowType} rows */ ` : field.type in enums ? `/** ${field.type} */ ` : '';
    return [`${note}${field.name}${optional}: ${tsType(field.type)};`];
  });
}

export function emitEnums(): string[] {
  return Object.keys(enums).map((name) => {
    const values = enumValues(name).map(([label, value]) => `${label}: ${value}`);
    return `export const ${name} = { ${values.join(', ')} } as const;`;
  });
}

export function emitTypes(): string[] {
  const lines = Object.keys(structs).map((name) => {
    const fields = layoutOf(name).fields.map((field) => `${field.name}: ${tsType(field.type)};`);
    return `export interface ${name} { ${fields.join(' ')} }`;
  });
  for (const [name, fields] of Object.entries(classes)) {
    const tag = name in commands || name in controllers ? [`$type: '${name}';`] : [];
    lines.push(`export interface ${name} { ${[...tag, ...members(fieldsOf(fields), '')].join(' ')} }`);
  }
  lines.push(
    `export type ${POLYMORPHIC_TYPE} = ${Object.keys(controllers).join(' | ')};`,
    `export type Command = ${Object.keys(commands).join(' | ')};`,
    `export type CommandName = Command['$type'];`,
    'export type CommandOf<Name extends CommandName> = Extract<Command, { $type: Name }>;',
  );
  return lines;
}

function zeroOf(type: string): string {
  if (type.endsWith('?') || type === 'string') return 'null';
  if (type.endsWith('[]')) return '[]';
  if (type === 'guid') return `'00000000-0000-0000-0000-000000000000'`;
  const primitive = primitiveOf(type);
  return primitive ? { number: '0', bigint: '0n', boolean: 'false' }[primitive.tsType] : `${type}()`;
}

/** One function per struct and class, which fills the fields left out with the official defaults. */
export function emitFactories(): string[] {
  const factory = (name: string, defaults: [string, string][], tag = ''): string => {
    const values = defaults.map(([field, initial]) => `${field}: given.${field} ?? ${initial}`);
    return `export function ${name}(given: Partial<T.${name}> = {}): T.${name} { return { ${tag}${values.join(', ')} }; }`;
  };
  const lines = [`import type * as T from './types.ts';`];
  for (const name of Object.keys(structs)) {
    const defaults = layoutOf(name).fields.map((field): [string, string] => [field.name, zeroOf(field.type)]);
    lines.push(factory(name, defaults));
  }
  for (const [name, schema] of Object.entries(classes)) {
    const fields = fieldsOf(schema);
    const defaults = fields.flatMap((field): [string, string][] => {
      if (field.kind === 'bits') return field.names.map((bit) => [bit, 'false']);
      return field.kind === 'value' ? [[field.name, field.initial ?? zeroOf(field.type)]] : [];
    });
    const passThrough = defaults.length === 0 || fields.some((field) => field.kind === 'if') ? '...given, ' : '';
    const tag = name in commands || name in controllers ? `$type: '${name}', ` : '';
    lines.push(factory(name, defaults, passThrough + tag));
  }
  return lines;
}
