import type { AnyDesc, DescExtension, DescMessage, FileRegistry } from "@bufbuild/protobuf";
import { ParseError } from "../errors/parse-error.js";
import { quote } from "../errors/printable.js";
import { JsonReader } from "../message/json/reader.js";
import type { FieldPlan, MessagePlan, Resolver } from "../message/plan.js";
import type { MessageOptions } from "../message/reading.js";
import { fieldNamed } from "../message/text/field-names.js";
import { TextReader } from "../message/text/reader.js";
import type { RecoveryOptions } from "../parsing/error-log.js";
import { BUILT_IN_NAMES } from "../proto/compile.js";
import { planOf, resolverOf } from "../runtimes/protobuf-es-plan.js";
import type { Input } from "../source/source.js";
import { type Compiled, compileFiles, loadDescriptorSet } from "./descriptors.js";
import { Failure } from "./failure.js";
import { filesInWords } from "./files.js";
import { memo } from "./memo.js";
import type { ProtoIndex } from "./proto-index.js";
import type { SearchPath } from "./search-path.js";

/** Where a schema comes from. Its paths are absolute, so that equal sources are one schema. */
export interface SchemaSource {
  /** The files that are always compiled. */
  readonly files: readonly string[];
  /** More files, and folders of them, of which only those that a text needs are compiled. */
  readonly spares: readonly string[];
  readonly descriptorSet: string | undefined;
  readonly search: SearchPath;
  /** Whether an import from another repository may be missing. */
  readonly allowAbsent: boolean;
}

/** The type of a text, and the schema that its extensions and Any values are looked up in. */
export interface MessageType {
  readonly desc: DescMessage;
  readonly schema: Schema;
}

type Kind = "message" | "extension";

/** The types that a text can use. It compiles more files as the text asks for more names. */
export class Schema {
  /** What has gone wrong in loading those since a check last began. Their names stay unknown. */
  readonly problems = new Set<ParseError | Failure>();
  /** The imports that were done without, by their names. */
  readonly absent = new Map<string, ParseError>();
  readonly resolver: Resolver;
  /** The files that are always compiled, and their imports. */
  readonly main: FileRegistry;
  readonly spares: ProtoIndex;
  readonly #source: SchemaSource;
  readonly #nearby: () => ProtoIndex;
  readonly #registries: FileRegistry[] = [];
  readonly #messages = memo((name) => this.#find(name, "message"));
  readonly #extensions = memo((name) => this.#find(name, "extension"));
  readonly #extenders = memo((typeName) =>
    this.spares.extending(typeName).map((file) => this.#tryTo(() => this.load(file))),
  );

  /** Compiles one more file, apart from the others, so that it cannot clash with them. */
  readonly load = memo((file) =>
    this.#add(compileFiles([file], this.#source.search, this.#source.allowAbsent)),
  );

  /** `spares` lists `source.spares`, and `nearby` what only a hint may name. Throws if `source.files` are bad. */
  constructor(source: SchemaSource, spares: ProtoIndex, nearby: () => ProtoIndex) {
    const { files, descriptorSet, search, allowAbsent } = source;
    this.#source = source;
    this.#nearby = nearby;
    this.spares = spares;
    this.main = this.#add(
      descriptorSet ? loadDescriptorSet(descriptorSet) : compileFiles(files, search, allowAbsent),
    );
    this.resolver = {
      ...resolverOf(this),
      advice: "load the .proto file that defines it, with --proto or a proto-import line",
      adviceFor: memo((name) => this.adviceFor(name)),
    };
  }

  /** The files that are not `.proto` files, and that it was read from. */
  get inputs(): string[] {
    return [this.#source.descriptorSet ?? []].flat();
  }

  /** Every independent mistake in a text of one of its types. */
  check(
    type: DescMessage,
    input: Input,
    options: MessageOptions & RecoveryOptions,
    isJson = false,
  ): ParseError[] {
    this.problems.clear();
    return new (isJson ? JsonReader : TextReader)(input, this.resolver, options).check(
      planOf(type),
    );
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

  /** The full names of all extensions of a type, the spares' included. */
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

  #find(name: string, kind: Kind): AnyDesc | undefined {
    const inRegistry = (registry: FileRegistry | undefined): AnyDesc | undefined => {
      const desc = registry?.get(name);
      return desc?.kind === kind ? desc : undefined;
    };
    const builtIn = name.startsWith("google.protobuf.") ? BUILT_IN_NAMES : [];
    let found = inRegistry(this.main);
    for (const file of builtIn) found ??= inRegistry(this.#tryTo(() => this.load(file)));
    return found ?? inRegistry(this.#loadDefiner(name, kind));
  }

  #loadDefiner(name: string, kind: Kind): FileRegistry | undefined {
    const { found, broken } = this.spares.find(name, kind);
    const files = found.filter((declared) => declared.name === name).map(({ file }) => file);
    if (files.length === 0 && broken) throw broken;
    if (files.length > 1)
      throw new Failure(`${quote(name, 200)} is defined in each of ${filesInWords(files)}`);
    return files.length > 0 ? this.load(files[0]) : undefined;
  }

  #add({ registry, absent }: Compiled): FileRegistry {
    for (const [name, warning] of absent)
      if (!this.absent.has(name)) this.absent.set(name, warning);
    this.#registries.push(registry);
    return registry;
  }

  // A reader would take an error that is thrown at it for one of its own text.
  #tryTo<Result>(load: () => Result): Result | undefined {
    try {
      return load();
    } catch (error) {
      if (!(error instanceof ParseError || error instanceof Failure)) throw error;
      this.problems.add(error);
      return undefined;
    }
  }
}

type Described = FileRegistry extends Iterable<infer Desc> ? Desc : never;
