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

/**
 * Where a schema comes from. Its JSON is the key of a cache, so its paths are absolute: one file
 * has one spelling.
 */
export interface SchemaSource {
  /** The files that are always compiled. */
  readonly files: readonly string[];
  /** More files, and folders of them, of which only those that a text needs are compiled. */
  readonly onDemand: readonly string[];
  readonly descriptorSets?: readonly string[];
  readonly search: SearchPath;
  /**
   * Whether a missing import that fields take their types from is only a warning. Those fields are
   * then not checked.
   */
  readonly allowAbsent: boolean;
  /**
   * Whether we found `files` by a header or a guess. If such a file is outside the root, the user
   * gets a warning.
   */
  readonly isSought?: boolean;
}

/** The index and the cache that all schemas with the same search path share. */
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

/**
 * The types that a text can use. When a text names an extension or the type of an Any, the file
 * that defines it is found and compiled on demand.
 */
export class Schema {
  /**
   * The errors of the files that were compiled on demand since the last `check` began. Their types
   * stay unknown.
   */
  readonly errors = new Set<UserError>();
  /**
   * The imports that cannot be found, by their names, each with a warning that says what goes
   * unchecked.
   */
  readonly absent = new Map<string, ParseError>();
  /** Whether a field in `main` takes its type from an import that cannot be found. */
  readonly isPartial: boolean;
  readonly resolver: Resolver;
  /** The files that are always compiled, and their imports. */
  readonly main: FileRegistry;
  readonly onDemand: ProtoIndex;
  readonly source: SchemaSource;
  readonly #surroundings: Surroundings;
  readonly #registries: FileRegistry[] = [];
  /**
   * Hints for the extensions and types that a file defines but that cannot be used, as when that
   * file is broken. The keys are full names.
   */
  readonly #whyUnknown = new Map<string, string>();
  /** The names of those absent imports that some field takes its type from. */
  readonly #lossy = new Set<string>();
  #allowAbsent: boolean;
  readonly #messages = memo((name) => this.#find(name, "message"));
  /**
   * The extensions that a text has named, under keys such as `9 app.Server`: the number, and the
   * extended type.
   */
  readonly #usedExtensions = new Map<string, DescExtension>();
  readonly #extensions = memo((name) => {
    const found = this.#find(name, "extension") as DescExtension | undefined;
    if (found) this.#usedExtensions.set(`${found.number} ${found.extendee.typeName}`, found);
    return found;
  });
  readonly #extenders = memo((typeName) =>
    this.onDemand.extending(typeName).map((file) => this.#tryTo(() => this.load(file))),
  );

  /**
   * Compiles one more file into a registry of its own, so that it may define a name that another
   * file defines too.
   */
  readonly load = memo((file) => this.#compile([file]));

  /**
   * `onDemand` is the index of the files in `source.onDemand`. Throws if one of `source.files` does
   * not compile.
   */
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

  /**
   * From now on, a file that is compiled on demand is an error if one of its fields needs an absent
   * import.
   */
  requireWhole(): void {
    this.#allowAbsent = false;
  }

  /** Checks a text against one of the schema's types, and returns all its errors. */
  check(
    type: DescMessage,
    input: Input,
    options: MessageOptions & RecoveryOptions,
    isJson = false,
  ): ParseError[] {
    this.errors.clear();
    return (isJson ? checkJsonAs : checkTextAs)(planOf(type), input, this.resolver, options);
  }

  /**
   * The field at a path of field names from a type, such as `["route", "host"]`, if the schema has
   * it.
   */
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
    if (!type.proto.extensionRange.some(({ start, end }) => number >= start && number < end)) {
      return undefined;
    }
    // Binary input gives only an extension's number, and unrelated files may use the same one. So
    // only the schema's own files and folders are searched, and not the rest of the project.
    let found =
      this.main.getExtensionFor(type, number) ??
      this.#usedExtensions.get(`${number} ${type.typeName}`);
    for (const registry of found ? [] : this.#extenders(type.typeName)) {
      found ??= registry?.getExtensionFor(type, number);
    }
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

  /**
   * The hint for an unknown type or extension, if some file of the project defines it: which file,
   * and how to load it.
   */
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
    if (files.length > 1) {
      throw new Failure(`${quote(name, 200)} is defined in each of ${filesInWords(files)}`);
    }
    if (files.length === 0) return undefined;
    // The hint is set first, in case `load` throws. The file's own error is then reported apart
    // from the text's.
    this.#whyUnknown.set(name, `it is defined in ${filesInWords(files)}, which cannot be loaded`);
    return this.load(files[0]);
  }

  /**
   * Compiles the file of the project that defines a name, if there is exactly one. The user has not
   * named that file, so an error in it is not reported, and only goes into the hint for the unknown
   * name.
   */
  #loadNearby(name: string, kind: DeclarationKind): FileRegistry | undefined {
    // A descriptor set may have been built from another version of the `.proto` files, so the two
    // are not mixed.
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

  /**
   * Runs `load`, and adds its error to `errors`. The readers call this through the resolver, and
   * would take a thrown ParseError for a mistake in the text that they are reading.
   */
  #tryTo<Result>(load: () => Result): Result | undefined {
    return unlessFailed(load, (error) => this.errors.add(error));
  }
}

type Described = FileRegistry extends Iterable<infer Desc> ? Desc : never;

function typesOf({ types }: Absence): string {
  return `the type${types.size > 1 ? "s" : ""} ${someOf([...types])}`;
}

/**
 * Gives an error a hint, unless it has a fix: "did you mean google/protobuf/any.proto?" is the more
 * useful hint.
 */
function withHint(error: ParseError, hint: string): ParseError {
  if (!error.fix) error.advise({ hint });
  return error;
}
