/** Finds components as a person names them, and describes them in text. */
import { UserError } from '../../diagnostics/errors.ts';
import '../components/index.ts';
import { stringifyJson } from '../link/json.ts';
import { baseOf } from '../link/reflection.ts';
import { componentTypes, type ListedComponent, specimenOf } from '../link/type-names.ts';
import { valueToJson } from '../link/values.ts';
import { type DataType, findType, readableName, splitTypeName, type WorkerClass } from '../model/index.ts';
import { variantsOf } from './json-schemas.ts';

const withoutAssemblies = (typeName: string): string => typeName.replace(/\[.*?]/g, '');

export const isNode = ({ category }: { category?: string }): boolean =>
  category?.startsWith('ProtoFlux/Runtimes') ?? false;

/** Those with `pattern` in their name, in any letter case. */
export function listComponents(pattern = ''): ListedComponent[] {
  return componentTypes().filter(({ typeName }) =>
    withoutAssemblies(typeName).toLowerCase().includes(pattern.toLowerCase()),
  );
}

/** By the end of its name, in any letter case. An open generic is `Name`, `Name<>`, `Name<T>`, `Name<1>` or `Name[1]`. */
export function findComponent(text: string): ListedComponent {
  const counted = text.replace(
    /(?:<(\d)>|\[(\d)]|`(\d))$/,
    (_, a, b, c) => `<${','.repeat(Math.max(0, (a ?? b ?? c) - 1))}>`,
  );
  const { openName, argumentNames } = splitTypeName(counted);
  const ending = `.${withoutAssemblies(openName).toLowerCase()}`;
  const ends = (name: string): boolean => `.${withoutAssemblies(name).toLowerCase()}`.endsWith(ending);
  const all = componentTypes();
  const exact = all.filter(({ typeName }) => ends(typeName));
  const found = exact.length > 0 ? exact : all.filter(({ typeName }) => ends(typeName.replace(/<,*>$/, '')));
  const type =
    found.length === 1
      ? found[0]
      : found.find(({ typeName }) => typeName.toLowerCase().endsWith(`]frooxengine${ending}`));
  if (found.length === 0) throw new UserError(`no component is named ${text}. "antinode schema list" shows them.`);
  if (!type)
    throw new UserError(`${text} could be ${found.map(({ typeName }) => withoutAssemblies(typeName)).join(' or ')}.`);
  const typeArguments = argumentNames.map((name) => findType(name));
  if (!('close' in type) || typeArguments.length === 0 || typeArguments.includes(undefined)) return type;
  try {
    return type.close(typeArguments as DataType[]) as ListedComponent;
  } catch (error) {
    throw new UserError(`there is no ${text}: ${(error as Error).message}.`);
  }
}

export function describeComponentType(named: ListedComponent): string {
  const { type, reopen, parameters } = specimenOf(named);
  const { declared, methods } = type as WorkerClass;
  const chain = [named.typeName];
  for (let base = baseOf(type); base; base = baseOf(base)) chain.push(base.typeName);
  const allowed = variantsOf(named).map(({ typeName }) => splitTypeName(typeName).argumentNames[0]);
  const show = ({ typeName }: DataType): string => readableName(reopen(typeName));
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? ['', `${title}:`, ...lines.map((line) => `  ${line}`)] : [];
  return [
    `Component: ${named.typeName}`,
    `Category: ${named.category}`,
    ...section(
      `Primitives allowed for ${parameters[0]} (${allowed.length})`,
      allowed.length > 0 ? [allowed.join(' ')] : [],
    ),
    ...section(
      'Inheritance',
      chain.map((name, level) => '  '.repeat(level) + withoutAssemblies(name)),
    ),
    ...section(
      'Members',
      declared.map(({ name, spec }) => {
        const isKnown =
          spec.kind === 'field' &&
          reopen(spec.type.typeName) === spec.type.typeName &&
          !parameters.includes(spec.type.typeName);
        const values =
          spec.kind === 'field' && spec.type.shape.form === 'enum' ? Object.keys(spec.type.shape.values) : undefined;
        const initial = isKnown ? ` = ${stringifyJson(valueToJson(spec.type, spec.initial))}` : '';
        return `${name}: ${show(spec.wrapper)}${initial}${values ? ` (${values.join(', ')})` : ''}`;
      }),
    ),
    ...section(
      'Methods',
      methods.map(({ name, parameters: given = {}, returns }) => {
        const list = Object.entries(given).map(([key, each]) => `${key}: ${show(each)}`);
        return `${name}(${list.join(', ')})${returns ? `: ${show(returns)}` : ''}`;
      }),
    ),
  ].join('\n');
}
