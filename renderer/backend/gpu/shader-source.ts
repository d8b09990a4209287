import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../../diagnostics/package-root.ts';

interface Line {
  readonly file: string;
  readonly number: number;
  readonly text: string;
}

export interface ShaderSource {
  readonly name: string;
  readonly code: string;
  /** The `file:line` that a line of `code`, counted from 1, came from. */
  locate(line: number): string;
}

const IMPORT = /^#import (\S+)/;
const DECLARATION = /^(#default )?(?:fn|const) (\w+)/;
const ONE_LINE_FUNCTION = /^fn (\w+)\(.*}$/;
const CALL = /\b\w+(?=\()/g;
/** Materials branch on values from storage buffers, which WGSL cannot prove to be the same across a triangle. */
const DIRECTIVES = 'diagnostic(off, derivative_uniformity);';

export const SHADER_FOLDER: string = process.env.ANTINODE_SHADER_DIR || packagePath('shaders');

let files = new Map<string, Line[]>();

/** Has the files read anew. The function that it returns goes back to the texts known until now. */
export function forgetShaderFiles(): () => void {
  const known = files;
  files = new Map();
  return () => {
    files = known;
  };
}

function split(file: string, text: string): Line[] {
  return text.split(/\r?\n/).map((line, index) => ({ file, number: index + 1, text: line }));
}

function readLines(name: string, importer: Line): Line[] {
  let lines = files.get(name);
  if (!lines) {
    const path = join(SHADER_FOLDER, `${name}.wgsl`);
    if (!existsSync(path)) throw new Error(`${importer.file}:${importer.number}: there is no shaders/${name}.wgsl`);
    lines = split(`shaders/${name}.wgsl`, readFileSync(path, 'utf8').replace(/^\uFEFF/, ''));
    files.set(name, lines);
  }
  return lines;
}

function withImports(lines: Line[], seen: Set<string>): Line[] {
  return lines.flatMap((line) => {
    const name = IMPORT.exec(line.text)?.[1];
    if (!name) return line;
    return seen.has(name) ? [] : withImports(readLines(name, line), seen.add(name));
  });
}

/** Of the declarations of one name, a plain one wins, or else the last `#default`. */
function withoutOverriddenDefaults(lines: Line[]): Line[] {
  const winners = new Map<string, Line>();
  for (const line of lines) {
    const name = DECLARATION.exec(line.text)?.[2];
    if (name && (winners.get(name)?.text.startsWith('#') ?? true)) winners.set(name, line);
  }
  const kept: Line[] = [];
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index];
    const [, isDefault, name] = DECLARATION.exec(line.text) ?? [];
    if (!isDefault) kept.push(line);
    else if (winners.get(name) === line) kept.push({ ...line, text: line.text.slice(isDefault.length) });
    else if (!/[;}]\s*(\/\/.*)?$/.test(line.text)) while (index < lines.length && lines[index].text !== '}') index++;
  }
  return kept;
}

/** A prelude offers many one-line functions, and the compiler would spend most of its time on those not called. */
function withoutUncalled(lines: Line[], file: string): Line[] {
  const offered = new Map<string, Line>();
  for (const line of lines) {
    const name = line.file === file && ONE_LINE_FUNCTION.exec(line.text)?.[1];
    if (name) offered.set(name, line);
  }
  const uncalled = new Set(offered.values());
  const keepCallees = ({ text }: Line): void => {
    for (const word of text.match(CALL) ?? []) {
      const callee = offered.get(word);
      if (callee && uncalled.delete(callee)) keepCallees(callee);
    }
  };
  for (const line of lines) if (!uncalled.has(line)) keepCallees(line);
  return lines.filter((line) => !uncalled.has(line));
}

/**
 * Reads `shaders/NAME.wgsl`. Two directives extend WGSL: `#import folder/name` includes a file once, and
 * `#default` marks a function or constant that another file, or the prelude, may replace.
 */
export function loadShader(name: string, prelude = ''): ShaderSource {
  const preludeFile = `the prelude of ${name}`;
  const root = split(preludeFile, `${DIRECTIVES}\n${prelude}\n#import ${name}`);
  const lines = withoutUncalled(withoutOverriddenDefaults(withImports(root, new Set())), preludeFile);
  return {
    name,
    code: lines.map((line) => line.text).join('\n'),
    locate: (line) => (lines[line - 1] ? `${lines[line - 1].file}:${lines[line - 1].number}` : name),
  };
}
