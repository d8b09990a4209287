import { commands } from '../schema/commands.ts';
import { controllers } from '../schema/controllers.ts';
import {
  type ClassField,
  classes,
  fieldsOf,
  layoutOf,
  POLYMORPHIC_TYPE,
  primitiveOf,
  storageOf,
} from '../schema/model.ts';
import { structs } from '../schema/structs.ts';
import { tsType } from './emit-types.ts';

/** The fewest bytes that a value can take, which bounds a list's count by what is left of the message. */
function minimumSize(type: string): number {
  if (type.endsWith('?')) return 1;
  if (type.endsWith('[]') || type === 'string' || type === POLYMORPHIC_TYPE) return 4;
  if (type === 'guid') return 16;
  if (!(type in classes)) return layoutOf(type).size;
  const sizes = fieldsOf(classes[type]).map((field) =>
    field.kind === 'value' ? minimumSize(field.type) : Number(field.kind === 'bits'),
  );
  return sizes.reduce((sum, size) => sum + size, 0);
}

class CodecEmitter {
  /** Item types of the lists met so far; each gets one reader and one writer. */
  readonly listItems = new Set<string>();

  private listName(type: string): string {
    const item = type.slice(0, -2);
    this.listItems.add(item);
    return `ListOf_${item.replace('[]', 'List')}`;
  }

  /** `previous` is the same value in an earlier message, or undefined. */
  read(type: string, previous: string): string {
    if (type.endsWith('?')) return `r.bool() ? ${this.read(type.slice(0, -1), `${previous} ?? undefined`)} : null`;
    if (type.endsWith('[]')) return `read${this.listName(type)}(r, ${previous})`;
    if (type in structs) return `S.read${type}(r.view, r.take(${layoutOf(type).size}), ${previous})`;
    const direct = primitiveOf(type) || type === 'string' || type === 'guid';
    return direct ? `r.${storageOf(type)}()` : `read${type}(r, ${previous})`;
  }

  write(type: string, value: string): string {
    if (type.endsWith('?')) {
      return `w.bool(${value} !== null); if (${value} !== null) { ${this.write(type.slice(0, -1), value)} }`;
    }
    if (type.endsWith('[]')) return `write${this.listName(type)}(w, ${value});`;
    if (type in structs) return `w.struct(${layoutOf(type).size}, S.write${type}, ${value});`;
    const direct = primitiveOf(type) || type === 'string' || type === 'guid';
    return direct ? `w.${storageOf(type)}(${value});` : `write${type}(w, ${value});`;
  }

  /** Statements that read the fields into locals, and the object entries that collect them. */
  readFields(fields: ClassField[], prefix: string): { statements: string[]; entries: string[] } {
    const statements: string[] = [];
    const entries: string[] = [];
    fields.forEach((field, index) => {
      const local = `${prefix}${index}`;
      if (field.kind === 'value') {
        statements.push(`const $${field.name} = ${this.read(field.type, `_previous?.${field.name}`)};`);
        entries.push(`${field.name}: $${field.name}`);
      } else if (field.kind === 'bits') {
        statements.push(`const ${local} = r.u8();`);
        field.names.forEach((name, bit) => {
          statements.push(`const $${name} = (${local} & ${1 << bit}) !== 0;`);
          entries.push(`${name}: $${name}`);
        });
      } else {
        const inner = this.readFields(field.fields, `${local}_`);
        const body = `${inner.statements.join(' ')} ${local} = { ${inner.entries.join(', ')} };`;
        statements.push(`let ${local} = {}; if ($${field.flag}) { ${body} }`);
        entries.push(`...${local}`);
      }
    });
    return { statements, entries };
  }

  writeFields(fields: ClassField[], conditional: boolean): string[] {
    return fields.map((field) => {
      if (field.kind === 'if') return `if (v.${field.flag}) { ${this.writeFields(field.fields, true).join(' ')} }`;
      if (field.kind === 'bits') {
        return `w.u8(${field.names.map((name, bit) => `(v.${name} ? ${1 << bit} : 0)`).join(' | ')});`;
      }
      const value = `v.${field.name}`;
      if (!conditional) return this.write(field.type, value);
      return `{ const value = required(${value}, '${field.name}'); ${this.write(field.type, 'value')} }`;
    });
  }

  classCodec(name: string): string[] {
    const fields = fieldsOf(classes[name]);
    const { statements, entries } = this.readFields(fields, 'group');
    if (name in commands || name in controllers) entries.unshift(`$type: '${name}'`);
    const unused = fields.length === 0 ? '_' : '';
    return [
      `function read${name}(${unused}r: WireReader, _previous: T.${name} | undefined): T.${name} { ${statements.join(' ')} return { ${entries.join(', ')} }; }`,
      `function write${name}(${unused}w: WireWriter, ${unused}v: T.${name}): void { ${this.writeFields(fields, false).join(' ')} }`,
    ];
  }

  listCodec(item: string): string[] {
    const [name, type] = [this.listName(`${item}[]`), tsType(`${item}[]`, 'T.')];
    return [
      `function read${name}(r: WireReader, _previous: ${type} | undefined): ${type} { const items: ${type} = new Array(r.count(${minimumSize(item)})); for (let index = 0; index < items.length; index++) items[index] = ${this.read(item, '_previous?.[index]')}; return items; }`,
      `function write${name}(w: WireWriter, items: ${type}): void { w.i32(items.length); for (const item of items) ${this.write(item, 'item')} }`,
    ];
  }
}

function taggedCodec(union: string, names: string[]): string[] {
  return [
    `export function read${union}(r: WireReader, previous: T.${union} | undefined): T.${union} {`,
    '  const tag = r.i32();',
    '  switch (tag) {',
    ...names.map(
      (name, tag) => `    case ${tag}: return read${name}(r, previous?.$type === '${name}' ? previous : undefined);`,
    ),
    `    default: throw new ProtocolError(\`unknown ${union} tag \${tag}\`);`,
    '  }',
    '}',
    `export function write${union}(w: WireWriter, v: T.${union}): void {`,
    '  switch (v.$type) {',
    ...names.map((name, tag) => `    case '${name}': w.i32(${tag}); write${name}(w, v); return;`),
    '  }',
    '}',
  ];
}

/** Straight-line readers and writers for every class. */
export function emitCodecs(): string[] {
  const emitter = new CodecEmitter();
  const lines = [
    `import { ProtocolError } from '../errors.ts';`,
    `import { required, type WireReader, type WireWriter } from '../wire.ts';`,
    `import * as S from './structs.ts';`,
    `import type * as T from './types.ts';`,
    ...Object.keys(classes).flatMap((name) => emitter.classCodec(name)),
  ];
  // A nested list adds its inner list to the set while the set is being walked.
  for (const item of emitter.listItems) lines.push(...emitter.listCodec(item));
  return [
    ...lines,
    ...taggedCodec(POLYMORPHIC_TYPE, Object.keys(controllers)),
    ...taggedCodec('Command', Object.keys(commands)),
  ];
}
