import type { AnyDesc, DescExtension, DescMessage, FileRegistry } from "@bufbuild/protobuf";
import type { ParseError } from "../../core/errors/parse-error.js";
import { printable, quote } from "../../core/errors/printable.js";
import { someOf } from "../../core/errors/suggest.js";
import type { Input } from "../../core/source/source.js";
import { memo } from "../../core/util/caches.js";
import { BUILT_IN_NAMES } from "../../protobuf/compiler/built-in.js";
import type { SchemaFile } from "../../protobuf/compiler/schema-file.js";
import type { RecoveryOptions } from "../../protobuf/diagnosis/error-log.js";
import { checkJsonAs } from "../../protobuf/message/json/checker.js";
import type { FieldPlan, MessagePlan, Resolver } from "../../protobuf/message/plan.js";
import type { MessageOptions } from "../../protobuf/message/reading.js";
import { checkTextAs } from "../../protobuf/message/text/checker.js";
import { fieldNamed } from "../../protobuf/message/text/fields.js";
import { planOf, resolverOf } from "../../protobuf/runtimes/protobuf-es-plan.js";
import { type Absence, compileFiles, loadDescriptorSets } from "./descriptors.js";
import { Failure, type UserError, unlessFailed } from "./failure.js";
import { filesInWords } from "./files.js";
import type { DeclarationKind, ProtoIndex } from "./proto-index.js";
import { isOutside, type SearchPath } from "./search-path.js";

/** Where a schema comes from. Its paths are absolute, so that equal sources are one schema. */
export interface SchemaSource {
  /** The files that are always compiled. */
  readonly files: readonly string[];
  /** More files, and folders of them, of which only those that a text needs are compiled. */
  readonly onDemand: readonly string[];
  readonly descriptorSets?: readonly string[];
  readonly search: SearchPath;
  /** Whether the schema may do without an import that it takes types from. */
  readonly allowAbsent: boolean;
  /** Whether `files` were looked up by a name, and not given by their paths. */
  readonly isSought?: boolean;
}

/** What the schemas of one search path share. */
export interface Surroundings {
  /** All schema files of the project and the import paths. */
  readonly nearby: () => ProtoIndex;
  /** The files that have been compiled, by their names. */
  readonly compiled: Map<string, SchemaFile>;
  readonly onWarning: (warning: string) => void;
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
  /** The imports that are not at hand, by their names. Each has the warning that says what is lost. */
  readonly absent = new Map<string, ParseError>();
  /** Whether a field of `main` has lost its type to one of them. */
  readonly isPartial: boolean;
  readonly resolver: Resolver;
  /** The files that are always compiled, and their imports. */
  readonly main: FileRegistry;
  readonly onDemand: ProtoIndex;
  readonly source: SchemaSource;
  readonly #surroundings: Surroundings;
  readonly #registries: FileRegistry[] = [];
  /** Why an extension or a type is unknown although a file in reach defines it, by its full name. */
  readonly #whyUnknown = new Map<string, string>();
  /** The names of the absent imports that fields have lost their types to. */
  readonly #lossy = new Set<string>();
  #allowAbsent: boolean;
  readonly #messages = memo((name) => this.#find(name, "message"));
  /** The extensions that a text has named, by their number and the type that they extend. */
  readonly #usedExtensions = new Map<string, DescExtension>();
  readonly #extensions = memo((name) => {
    const found = this.#find(name, "extension") as DescExtension | undefined;
    if (found) this.#usedExtensions.set(`${found.number} ${found.extendee.typeName}`, found);
    return found;
  });
  readonly #extenders = memo((typeName) =>
    this.onDemand.extending(typeName).map((file) => this.#tryTo(() => this.load(file))),
  );

  /** Compiles one more file, apart from the others, so that it cannot clash with them. */
  readonly load = memo((file) => this.#compile([file]));

  /** `onDemand` lists `source.onDemand`. Throws if `source.files` are bad. */
  constructor(source: SchemaSource, onDemand: ProtoIndex, surroundings: Surroundings) {
    const { files, descriptorSets = [] } = source;
    this.source = source;
    this.#allowAbsent = source.allowAbsent;
    this.#surroundings = surroundings;
    this.onDemand = onDemand;
    this.main =
      descriptorSets.length > 0
        ? this.#add(loadDescriptorSets(descriptorSets, surroundings.onWarning))
        : this.#compile(files);
    this.isPartial = this.#lossy.size > 0;
    this.resolver = {
      ...resolverOf(this),
      advice: "load the .proto file that defines it, with --proto or a proto-import line",
      adviceFor: memo((name) => this.adviceFor(name)),
    };
  }

  /** The errors for the absent imports that fields take their types from, in the files compiled so far. */
  neededImports(): ParseError[] {
    return [...this.#lossy].flatMap((name) => this.absent.get(name) ?? []);
  }

  /** From now on, refuses a file that would lose fields to an absent import. */
  requireWhole(): void {
    this.#allowAbsent = false;
  }

  /** Every independent mistake in a text of one of its types. */
  check(
    type: DescMessage,
    input: Input,
    options: MessageOptions & RecoveryOptions,
    isJson = false,
  ): ParseError[] {
    this.errors.clear();
    return (isJson ? checkJsonAs : checkTextAs)(planOf(type), input, this.resolver, options);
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
    return this.#tryTo(() => this.#extensions(name));
  }

  getExtensionFor(type: DescMessage, number: number): DescExtension | undefined {
    if (!type.proto.extensionRange.some(({ start, end }) => number >= start && number < end))
      return undefined;
    // A number alone is too little to go by, so no other file of the project is loaded for it.
    let found =
      this.main.getExtensionFor(type, number) ??
      this.#usedExtensions.get(`${number} ${type.typeName}`);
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

  /** Says why a name is unknown, if a file of the project defines it. */
  adviceFor(name: string): string | undefined {
    if (this.#whyUnknown.has(name)) return this.#whyUnknown.get(name);
    const index = this.#surroundings.nearby();
    const { found } = index.find(name, "message");
    const all = found.length > 0 ? found : index.find(name, "extension").found;
    const files = all
      .filter((declared) => declared.name === name || !name.includes("."))
      .map(({ file }) => file);
    if (files.length === 0) return undefined;
    const which = files.length > 1 ? "one of them" : "that";
    return `it is defined in ${filesInWords(files)}; load ${which} with --proto or a proto-import line`;
  }

  #find(name: string, kind: DeclarationKind): AnyDesc | undefined {
    const inRegistry = (registry: FileRegistry | undefined): AnyDesc | undefined => {
      const desc = registry?.get(name);
      return desc?.kind === kind ? desc : undefined;
    };
    const builtIn = name.startsWith("google.protobuf.") ? BUILT_IN_NAMES : [];
    let found = inRegistry(this.main);
    for (const file of builtIn) found ??= inRegistry(this.#tryTo(() => this.load(file)));
    return found ?? inRegistry(this.#loadDefiner(name, kind) ?? this.#loadNearby(name, kind));
  }

  #loadDefiner(name: string, kind: DeclarationKind): FileRegistry | undefined {
    const { found, broken } = this.onDemand.find(name, kind);
    const files = found.filter((declared) => declared.name === name).map(({ file }) => file);
    if (files.length === 0 && broken) throw broken;
    if (files.length > 1)
      throw new Failure(`${quote(name, 200)} is defined in each of ${filesInWords(files)}`);
    if (files.length === 0) return undefined;
    // If this throws, the name stays unknown, and the error is told by itself.
    this.#whyUnknown.set(name, `it is defined in ${filesInWords(files)}, which cannot be loaded`);
    return this.load(files[0]);
  }

  /** The one file of the project that defines a name. Nobody has asked for it, so it may be broken. */
  #loadNearby(name: string, kind: DeclarationKind): FileRegistry | undefined {
    // A descriptor set may be of another version than the sources.
    if (this.source.descriptorSets?.length) return undefined;
    const { found } = this.#surroundings.nearby().find(name, kind);
    const files = found.filter((declared) => declared.name === name).map(({ file }) => file);
    if (files.length !== 1) return undefined;
    const lead = `it is defined in ${filesInWords(files)}, which cannot be loaded`;
    const note = ({ message }: UserError): unknown =>
      this.#whyUnknown.set(name, `${lead}: ${message}`);
    return unlessFailed(() => this.load(files[0]), note);
  }

  /** Compiles files, each given by its path or as the name of a built-in one. */
  #compile(files: readonly string[]): FileRegistry {
    const { search } = this.source;
    const { registry, absent, paths } = compileFiles(files, search, this.#surroundings.compiled);
    const [loss] = absent.filter(({ types }) => types.size > 0);
    if (loss && !this.#allowAbsent) {
      throw withHint(loss.error, `${typesOf(loss)} may come from it; add its folder with -I`);
    }
    for (const found of absent) this.#doWithout(found);
    const outside = [...paths].find((path) => isOutside(path, search));
    if (outside && (this.source.isSought || !isOutside(files[0], search))) {
      const root = printable(search.root);
      this.#surroundings.onWarning(
        `the schema ${filesInWords([outside])} was found outside the root, ${root}`,
      );
    }
    return this.#add(registry);
  }

  #doWithout(absent: Absence): void {
    const { name, error, types, extensions } = absent;
    for (const extension of extensions) {
      const hint = `its type may come from ${quote(name, 200)}, which ${printable(error.fileName ?? "")} imports and which cannot be found; add its folder with -I`;
      this.#whyUnknown.set(extension, hint);
    }
    if (types.size > 0) this.#lossy.add(name);
    else if (this.#lossy.has(name)) return;
    const others = extensions.size > 0 ? ", but extensions cannot be read" : "";
    const hint =
      types.size > 0
        ? `fields of ${typesOf(absent)} are checked for syntax alone${others}; add its folder with -I`
        : "no field takes its type from it, so nothing is lost";
    this.absent.set(name, withHint(error, hint));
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

function typesOf({ types }: Absence): string {
  return `the type${types.size > 1 ? "s" : ""} ${someOf([...types])}`;
}

// The name of a well-known file that is misspelt says more.
function withHint(error: ParseError, hint: string): ParseError {
  if (!error.fix) error.advise({ hint });
  return error;
}
