// Finds and parses .proto files and all their imports.
import { ParseError } from "../../core/errors/parse-error.js";
import { quote } from "../../core/errors/printable.js";
import { isProblem } from "../../core/errors/problem.js";
import { closest, didYouMean } from "../../core/errors/suggest.js";
import { FIRST } from "../../core/source/page.js";
import type { Input } from "../../core/source/source.js";
import { wholeText } from "../text/whole-text.js";
import { BUILT_IN_NAMES, builtIn, isBuiltIn } from "./built-in.js";
import { parseFile } from "./parser/file.js";
import { type AbsentImport, errorAt, partOf, type SchemaFile } from "./schema-file.js";

/** The text of a .proto file, and its names. */
export interface ProtoSource {
  /**
   * The file's name in its own descriptor, and in the descriptors that import it. Two sources with
   * the same name count as one file.
   */
  readonly name: string;
  /** The name in errors. */
  readonly fileName: string;
  readonly input: Input;
  /** Set if this source is an empty stand-in for an import that was not found. */
  readonly absent?: AbsentImport;
}

/**
 * Finds the source of an import. If it returns `undefined`, the built-in file of that name is used.
 * It may throw a `Problem`, which becomes an error at the import statement.
 */
export type Open = (
  name: string,
  importer: ProtoSource,
  isWeak: boolean,
) => ProtoSource | undefined;

/** A source, or the name of a built-in file. */
export type Root = ProtoSource | string;

/** Parses one source, without opening its imports. */
export function parseSource({ name, fileName, input }: ProtoSource): SchemaFile {
  const whole = wholeText(input, { fileName });
  // Comments and the lines of source info end only at LF. So in a file whose lines end in CR, each
  // CR becomes an LF, which changes no offset.
  const text = whole.lineEnd === "\r" ? whole.text.replaceAll("\r", "\n") : whole.text;
  const file = parseFile(text, fileName);
  file.descriptor.name = name;
  return file;
}

/**
 * Parses the roots and all that they import. Returns the files in protoc's order, each after its
 * imports. A file whose name is in `known` is taken from there, and is not read again.
 */
export function load(
  roots: readonly Root[],
  open: Open,
  parse = parseSource,
  known?: ReadonlyMap<string, SchemaFile>,
): SchemaFile[] {
  const byName = new Map(known);
  const sources = new Map<SchemaFile, ProtoSource>();
  const done = new Set<SchemaFile>();

  function fileOf(root: Root): SchemaFile {
    const source = typeof root === "string" ? { name: root, fileName: root, input: "" } : root;
    let file = byName.get(source.name);
    if (file) return file;
    if (root === source) file = parse(source);
    else if (isBuiltIn(source.name)) file = builtIn(source.name);
    else throw noSuchFile(source.name);
    file.descriptor.name = source.name;
    file.absent = source.absent;
    byName.set(source.name, file);
    sources.set(file, source);
    return file;
  }

  function followNextImport(file: SchemaFile): SchemaFile {
    const { descriptor } = file;
    const [part, index] = importAt(file, file.imports.length);
    const name = descriptor[part][index];
    const isWeak = part === "dependency" && descriptor.weakDependency.includes(index);
    let source: ProtoSource | undefined;
    try {
      source = open(name, sources.get(file) as ProtoSource, isWeak);
    } catch (error) {
      if (error instanceof Error || !isProblem(error)) throw error;
      const { reason, code, hint } = error;
      throw errorAt(file.at(descriptor, part, index), reason, { code, hint });
    }
    if (source ? source.absent : !isBuiltIn(name)) {
      const at = file.at(descriptor, part, index);
      const advice = didYouMean(closest(name, BUILT_IN_NAMES), partOf(at, name));
      const error = errorAt(at, `cannot find ${quote(name, 200)}`, {
        code: "IMPORT_NOT_FOUND",
        ...advice,
      });
      if (!source?.absent) throw error;
      source.absent.error ??= error;
    }
    const imported = fileOf(source ?? name);
    descriptor[part][index] = imported.descriptor.name;
    file.imports.push(imported);
    return imported;
  }

  // This keeps its own stack, since a long chain of imports would overflow the call stack.
  function visit(start: SchemaFile): void {
    const chain = done.has(start) ? [] : [start];
    const entered = new Set(chain);
    for (let file = chain.at(-1); file; file = chain.at(-1)) {
      const { dependency, optionDependency = [] } = file.descriptor;
      const hasMore = file.imports.length < dependency.length + optionDependency.length;
      const imported = hasMore
        ? followNextImport(file)
        : file.imports.find((old) => !done.has(old));
      if (!imported) {
        done.add(file);
        chain.pop();
        continue;
      }
      if (done.has(imported)) continue;
      if (entered.has(imported)) throw cycleError(chain.slice(chain.indexOf(imported)));
      entered.add(imported);
      chain.push(imported);
    }
  }

  for (const root of roots.map(fileOf)) visit(root);
  return [...done];
}

/**
 * Which list of a file's descriptor holds its `nth` import, and at what index. Plain imports are
 * counted first, and then each `import option`.
 */
function importAt(file: SchemaFile, nth: number): ["dependency" | "optionDependency", number] {
  const { length } = file.descriptor.dependency;
  return nth < length ? ["dependency", nth] : ["optionDependency", nth - length];
}

/**
 * The error for a circle of imports: each of `files` imports the next, and the last imports the
 * first.
 */
function cycleError(files: SchemaFile[]): ParseError {
  const [first] = files;
  const names = [...files, first].map(({ descriptor }) => quote(descriptor.name, 200));
  if (names.length > 8) names.splice(4, names.length - 7, "...");
  const at = first.at(first.descriptor, ...importAt(first, first.imports.length - 1));
  return errorAt(at, `the imports form a circle: ${names.join(" -> ")}`, {
    code: "CIRCULAR_IMPORT",
  });
}

function noSuchFile(fileName: string): ParseError {
  const place = { start: 0, end: 0, ...FIRST, fileName };
  return new ParseError("there is no such file", { code: "IMPORT_NOT_FOUND", ...place });
}
