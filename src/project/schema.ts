import {
  type AnyDesc,
  create,
  createFileRegistry,
  type DescExtension,
  type DescMessage,
  type FileRegistry,
  fromBinary,
} from "@bufbuild/protobuf";
import { type FileDescriptorProto, FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import type { ParseError } from "../errors/parse-error.js";
import { printable, quote } from "../errors/printable.js";
import { memo } from "../message/caches.js";
import { JsonReader } from "../message/json/reader.js";
import type { FieldPlan, MessagePlan, Resolver } from "../message/plan.js";
import type { MessageOptions } from "../message/reading.js";
import { fieldNamed } from "../message/text/fields.js";
import { TextReader } from "../message/text/reader.js";
import type { RecoveryOptions } from "../parsing/error-log.js";
import { BUILT_IN_NAMES, compileSources, isBuiltIn, type ProtoSource } from "../proto/compile.js";
import { planOf, resolverOf } from "../runtimes/protobuf-es-plan.js";
import type { Input } from "../source/source.js";
import { attempt, Failure, type UserError, unlessFailed } from "./failure.js";
import { filesInWords, readBytes, shortPath } from "./files.js";
import type { DeclarationKind, ProtoIndex } from "./proto-index.js";
import { ambiguity, findSchemaFiles, isHosted, type SearchPath } from "./search-path.js";

/** Where a schema comes from. Its paths are absolute, so that equal sources are one schema. */
export interface SchemaSource {
  /** The files that are always compiled. */
  readonly files: readonly string[];
  /** More files, and folders of them, of which only those that a text needs are compiled. */
  readonly onDemand: readonly string[];
  readonly descriptorSet?: string | undefined;
  readonly search: SearchPath;
  /** Whether an import from another repository may be missing. */
  readonly allowAbsent: boolean;
}

/** The type of a text, and the schema that its extensions and Any values are looked up in. */
export interface MessageType {
  readonly desc: DescMessage;
  readonly schema: Schema;
}

/** The types that a text can use. It compiles more files as the text asks for more names. */
export class Schema {
  /** What has gone wrong in loading those since a check last began. Their names stay unknown. */
  readonly errors = new Set<UserError>();
  /** The imports that were done without, by their names. */
  readonly absent = new Map<string, ParseError>();
  readonly resolver: Resolver;
  /** The files that are always compiled, and their imports. */
  readonly main: FileRegistry;
  readonly onDemand: ProtoIndex;
  readonly source: SchemaSource;
  readonly #nearby: () => ProtoIndex;
  readonly #registries: FileRegistry[] = [];
  readonly #messages = memo((name) => this.#find(name, "message"));
  readonly #extensions = memo((name) => this.#find(name, "extension"));
  readonly #extenders = memo((typeName) =>
    this.onDemand.extending(typeName).map((file) => this.#tryTo(() => this.load(file))),
  );

  /** Compiles one more file, apart from the others, so that it cannot clash with them. */
  readonly load = memo((file) => this.#compile([file]));

  /** `onDemand` lists `source.onDemand`, and `nearby` what only a hint may name. Throws if `source.files` are bad. */
  constructor(source: SchemaSource, onDemand: ProtoIndex, nearby: () => ProtoIndex) {
    const { files, descriptorSet } = source;
    this.source = source;
    this.#nearby = nearby;
    this.onDemand = onDemand;
    this.main = descriptorSet ? this.#add(loadDescriptorSet(descriptorSet)) : this.#compile(files);
    this.resolver = {
      ...resolverOf(this),
      advice: "load the .proto file that defines it, with --proto or a proto-import line",
      adviceFor: memo((name) => this.adviceFor(name)),
    };
  }

  /** Every independent mistake in a text of one of its types. */
  check(
    type: DescMessage,
    input: Input,
    options: MessageOptions & RecoveryOptions,
    isJson = false,
  ): ParseError[] {
    this.errors.clear();
    const Reader = isJson ? JsonReader : TextReader;
    return new Reader(input, this.resolver, options).check(planOf(type));
  }

  /** The field that some names lead to from a type, if the schema has it. */
  fieldAt(type: DescMessage, names: readonly string[]): FieldPlan | undefined {
    let plan: MessagePlan | undefined = planOf(type);
    let field: FieldPlan | undefined;
    for (const name of names) {
      field = plan && fieldNamed(plan, name, this.resolver);
      plan = field?.message?.();
    }
    return field;
  }

  getMessage(name: string): DescMessage | undefined {
    return this.#tryTo(() => this.#messages(name)) as DescMessage | undefined;
  }

  getExtension(name: string): DescExtension | undefined {
    return this.#tryTo(() => this.#extensions(name)) as DescExtension | undefined;
  }

  getExtensionFor(type: DescMessage, number: number): DescExtension | undefined {
    if (!type.proto.extensionRange.some(({ start, end }) => number >= start && number < end))
      return undefined;
    let found = this.main.getExtensionFor(type, number);
    for (const registry of found ? [] : this.#extenders(type.typeName))
      found ??= registry?.getExtensionFor(type, number);
    return found;
  }

  /** The full names of all extensions of a type, even in files that are not compiled yet. */
  extensionNames(plan: MessagePlan): string[] {
    this.#extenders(plan.spec.typeName);
    return [...new Set(this.resolver.extensionNames(plan))];
  }

  /** The type that the URL of an Any names. */
  typeAt(url: string): DescMessage | undefined {
    return this.getMessage(url.slice(url.lastIndexOf("/") + 1));
  }

  /** Everything that has been compiled so far. */
  *[Symbol.iterator](): IterableIterator<Described> {
    for (const registry of this.#registries) yield* registry;
  }

  /** Names a file under the import paths that defines an unknown name, if there is one. */
  adviceFor(name: string): string | undefined {
    const index = this.#nearby();
    const { found } = index.find(name, "message");
    const all = found.length > 0 ? found : index.find(name, "extension").found;
    const files = all
      .filter((declared) => declared.name === name || !name.includes("."))
      .map(({ file }) => file);
    if (files.length === 0) return undefined;
    return `it is defined in ${filesInWords(files)}; load that with --proto or a proto-import line`;
  }

  #find(name: string, kind: DeclarationKind): AnyDesc | undefined {
    const inRegistry = (registry: FileRegistry | undefined): AnyDesc | undefined => {
      const desc = registry?.get(name);
      return desc?.kind === kind ? desc : undefined;
    };
    const builtIn = name.startsWith("google.protobuf.") ? BUILT_IN_NAMES : [];
    let found = inRegistry(this.main);
    for (const file of builtIn) found ??= inRegistry(this.#tryTo(() => this.load(file)));
    return found ?? inRegistry(this.#loadDefiner(name, kind));
  }

  #loadDefiner(name: string, kind: DeclarationKind): FileRegistry | undefined {
    const { found, broken } = this.onDemand.find(name, kind);
    const files = found.filter((declared) => declared.name === name).map(({ file }) => file);
    if (files.length === 0 && broken) throw broken;
    if (files.length > 1)
      throw new Failure(`${quote(name, 200)} is defined in each of ${filesInWords(files)}`);
    return files.length > 0 ? this.load(files[0]) : undefined;
  }

  /**
   * Compiles files, each given by its path or as the name of a built-in one. With `allowAbsent`, an
   * import from another repository may be missing, and the fields of its types are then not checked.
   */
  #compile(files: readonly string[]): FileRegistry {
    const { search, allowAbsent } = this.source;
    const paths = new Map<string, string>();
    const absent: [name: string, warning: ParseError][] = [];
    function sourceOf(file: string): ProtoSource {
      const name = descriptorName(file);
      if (!paths.has(name)) paths.set(name, file);
      return { name, fileName: shortPath(file), input: contentOf(file) };
    }
    function open(name: string, importer: ProtoSource, isWeak: boolean): ProtoSource | undefined {
      const found = findSchemaFiles(name, paths.get(importer.name) ?? search.root, search);
      if (found.length > 1) throw ambiguity(name, found);
      if (found.length > 0) return sourceOf(found[0]);
      if (isBuiltIn(name)) return undefined;
      const empty = { name, fileName: name, input: "" };
      if (!allowAbsent || !isHosted(name)) return isWeak ? empty : undefined;
      return { ...empty, onAbsent: (warning) => absent.push([name, warning]) };
    }
    const roots = files.map((file) => (isBuiltIn(file) ? file : sourceOf(file)));
    const set = compileSources(roots, open, { sourceInfo: false });
    const registry = attempt("cannot load the schema", () => createFileRegistry(set));
    const hint = "fields of its types are checked for syntax alone; add its folder with -I";
    for (const [name, warning] of absent) {
      warning.advise({ hint });
      if (!this.absent.has(name)) this.absent.set(name, warning);
    }
    return this.#add(registry);
  }

  #add(registry: FileRegistry): FileRegistry {
    this.#registries.push(registry);
    return registry;
  }

  // A reader would take an error that is thrown at it for one of its own text.
  #tryTo<Result>(load: () => Result): Result | undefined {
    return unlessFailed(load, (error) => this.errors.add(error));
  }
}

type Described = FileRegistry extends Iterable<infer Desc> ? Desc : never;

/** The name in descriptors of a file. A copy of a well-known file goes by that file's name. */
export function descriptorName(file: string): string {
  const [name = ""] = /google\/protobuf\/[\w/]+\.proto$/.exec(file.replaceAll("\\", "/")) ?? [];
  return isBuiltIn(name) ? name : file;
}

/** A file is read only if it is compiled, however many others import it. */
function* contentOf(file: string): Iterable<Uint8Array> {
  yield readBytes(file);
}

/** Loads a binary `FileDescriptorSet`, whose files may be in any order and lack the built-in ones. */
function loadDescriptorSet(path: string): FileRegistry {
  const bytes = readBytes(path);
  const name = printable(shortPath(path));
  const doing = `cannot load the descriptor set ${name} (protoc writes one with --include_imports -o)`;
  return attempt(doing, () => {
    const given = fromBinary(FileDescriptorSetSchema, bytes).file;
    const wanted = given.flatMap(({ dependency }) => dependency.filter(isBuiltIn));
    const builtIn = compileSources(wanted, () => undefined, { sourceInfo: false }).file;
    const byName = new Map([...builtIn, ...given].map((file) => [file.name, file]));
    const ordered = new Set<FileDescriptorProto>();
    function add(file: FileDescriptorProto | undefined): void {
      if (!file || ordered.has(file)) return;
      // An import that only gives options is not needed. If another is missing, so is a type.
      file.dependency = file.dependency.filter((imported) => byName.has(imported));
      for (const imported of file.dependency) add(byName.get(imported));
      ordered.add(file);
    }
    for (const file of given) add(byName.get(file.name));
    return createFileRegistry(create(FileDescriptorSetSchema, { file: [...ordered] }));
  });
}
