import { dirname, resolve } from "node:path";
import type { DescMessage } from "@bufbuild/protobuf";
import { ParseError } from "../../core/errors/parse-error.js";
import { printable, quote } from "../../core/errors/printable.js";
import { isProblem, type Problem } from "../../core/errors/problem.js";
import { didYouMean, someOf } from "../../core/errors/suggest.js";
import { lazy, memo } from "../../core/util/caches.js";
import { isBuiltIn } from "../../protobuf/compiler/built-in.js";
import { closestType } from "../../protobuf/message/errors.js";
import { type HeaderLine, nameIn, placeOfName } from "../../protobuf/text/header.js";
import { descriptorName } from "./descriptors.js";
import { Failure } from "./failure.js";
import {
  filesBelow,
  filesInWords,
  isFolder,
  PROTO_FILE,
  pathBelow,
  schemaFileAt,
  shortPath,
  statOf,
} from "./files.js";
import type { Project, SchemaRule } from "./project-file.js";
import { IndexedFile, ProtoIndex } from "./proto-index.js";
import { type MessageType, Schema, type SchemaSource, type Surroundings } from "./schema.js";
import {
  ambiguity,
  findSchemaFiles,
  headerReferrer,
  importPathFor,
  importPathOf,
  pathsUnder,
  type SearchPath,
  schemaFilesIn,
  searchPathOf,
  similarFilesHint,
} from "./search-path.js";
import { errorIn, type Text } from "./text.js";

/**
 * The schema flags of the command, such as `--proto` and `--type`. They overrule headers and
 * project files.
 */
export interface SchemaChoice {
  /** Schema files, and folders of them. */
  readonly protos: readonly string[];
  readonly descriptorSets: readonly string[];
  readonly importPaths: readonly string[];
  readonly type: string | undefined;
  /** Whether to ignore the schemas that headers and project files name. */
  readonly noSchema: boolean;
  /** Whether it is an error if a text has no schema, or only part of one. */
  readonly requireSchema: boolean;
  /** Hears the warnings that belong to no text, such as that two descriptor sets differ. One may come many times. */
  readonly onWarning: (warning: string) => void;
}

/** The result of looking for a text's declared type. It is empty if the text declares none. */
export interface Binding {
  readonly type?: MessageType;
  /** Set instead of `type` if the schema compiles, but the text's type is not found in it. */
  readonly schema?: Schema;
  /**
   * A mistake that keeps the type from being found: in the text's header, a schema or the project
   * file.
   */
  readonly error?: ParseError;
  /**
   * Why there is no type, where that need not be a mistake: the header's file may be in another
   * repository.
   */
  readonly warning?: ParseError;
}

/** Why the name of a message type leads to no type, or to several. */
interface TypeProblem extends Problem {
  /**
   * The name in the hint "did you mean ...?". The caller knows where the wrong name is, and makes a
   * fix of it.
   */
  readonly meant?: string | undefined;
}

/**
 * A message type whose name matches. `load` compiles its file, and is called only for the one that
 * is chosen.
 */
interface Candidate {
  readonly name: string;
  readonly file: string;
  readonly load: () => DescMessage | undefined;
}

/**
 * Finds the declared type of each text. Texts that name the same `.proto` files share one compiled
 * schema.
 */
export class Binder {
  readonly #choice: SchemaChoice;
  readonly #isChosen: boolean;
  readonly #filesBelow = memo((path) =>
    isFolder(path) ? filesBelow(path, PROTO_FILE).files : [path],
  );
  /** Each file is read and parsed once, however many indexes it is in. */
  readonly #indexedFile = memo((path) => new IndexedFile(path));
  readonly #indexes = memo(
    (files) => new ProtoIndex((JSON.parse(files) as string[]).map(this.#indexedFile)),
  );
  readonly #onDemandIndex = memo((paths) =>
    this.indexOf((JSON.parse(paths) as string[]).flatMap(this.#filesBelow)),
  );
  readonly #surroundingsOf = memo(
    (search): Surroundings => ({
      nearby: lazy(() => this.indexOf(schemaFilesIn(JSON.parse(search)).files)),
      compiled: new Map(),
      onWarning: this.#choice.onWarning,
    }),
  );
  readonly #schemaOf = memo((key) => {
    const source: SchemaSource = JSON.parse(key);
    const onDemand = this.#onDemandIndex(JSON.stringify(source.onDemand));
    return new Schema(source, onDemand, this.#surroundingsOf(JSON.stringify(source.search)));
  });

  /** `isChosen` says that `--proto` or `--descriptor-set` was given. */
  constructor(choice: SchemaChoice, isChosen: boolean) {
    this.#isChosen = isChosen;
    this.#choice = choice;
  }

  /**
   * Finds the declared type of a text. Throws a ParseError for a bad header or schema, and a
   * Failure for a bad flag.
   */
  bind(
    text: Text,
    header: readonly HeaderLine[],
    project: Project | undefined,
    rule: SchemaRule | undefined,
  ): Binding {
    const choice = this.#choice;
    const isChosen = this.#isChosen;
    const protos = isChosen
      ? choice.protos.map((name) => this.#chosenPath(name))
      : (rule?.protos ?? []);
    const descriptorSets = isChosen ? choice.descriptorSets : (rule?.descriptorSets ?? []);
    const folders = protos.filter(isFolder);
    const files = protos
      .filter((path) => !folders.includes(path))
      .map((path) => schemaFileAt(path) ?? path);
    const from = resolve(text.path ?? "-");
    const start = isChosen ? (folders[0] ?? dirname(files[0] ?? from)) : dirname(from);
    const search = { ...searchPathOf(start, choice.importPaths, project), folders };

    const hasOther = protos.length > 0 || descriptorSets.length > 0;
    let named: string[] = [];
    if (!isChosen || (folders.length > 0 && files.length === 0)) {
      const found = this.#filesOf(text, header, search, hasOther);
      if (found instanceof ParseError) return { warning: found };
      // With `--proto FOLDER`, a header may pick a file in that folder, but cannot bring in one
      // from elsewhere.
      named = isChosen
        ? found.filter((file) => folders.some((folder) => pathBelow(folder, file)))
        : found;
    }
    if (named.length === 0 && !hasOther) return {};

    const allowAbsent = !isChosen;
    const schema = this.#load(
      named.length > 0
        ? { files: named, onDemand: protos, search, allowAbsent, isSought: true }
        : { files, onDemand: folders, descriptorSets, search, allowAbsent },
    );
    const line = header.find(({ key }) => key === "proto-message");
    const name = choice.type ?? (line ? nameIn(line) : isChosen ? undefined : rule?.type);
    const desc = chooseType(schema, name, named[0]);
    if (!isProblem(desc)) return { type: { desc, schema } };

    if (choice.type !== undefined || (isChosen && !line)) {
      throw new Failure(desc.hint ? `${desc.reason}; ${desc.hint}` : desc.reason);
    }
    if (!line && rule?.type) throw rule.blame(desc, desc.meant);
    const blamed = line ?? header.find(({ key }) => key === "proto-file");
    const advice = line && didYouMean(desc.meant, placeOfName(line));
    return blamed
      ? { schema, error: errorIn(text, { ...desc, ...advice }, blamed.token) }
      : { schema, warning: errorIn(text, desc) };
  }

  /** The index of some schema files. */
  indexOf(files: readonly string[]): ProtoIndex {
    return this.#indexes(JSON.stringify(files));
  }

  /** The binding of a project file, whose schema is built in. */
  bindProjectFile(desc: DescMessage): Binding {
    const search = { root: resolve("."), importPaths: [], folders: [] };
    const schema = this.#load({ files: [], onDemand: [], search, allowAbsent: false });
    return { type: { desc, schema } };
  }

  /**
   * Loads a schema for a guess, and adds the import paths that it needs. If `import "lib/a.proto"`
   * is not found and the project has just one file that ends so, `vendor/lib/a.proto`, then
   * `vendor` is added.
   */
  loadFindingImports(source: SchemaSource): Schema {
    const schema = this.#load(source);
    const { search } = source;
    const more = [...schema.absent.keys()]
      .flatMap(
        (name) =>
          importPathFor(name, this.#surroundingsOf(JSON.stringify(search)).nearby().files) ?? [],
      )
      .find(({ folder }) => !search.importPaths.some((path) => path.folder === folder));
    if (!more) return schema;
    const importPaths = [...search.importPaths, more];
    return this.loadFindingImports({ ...source, search: { ...search, importPaths } });
  }

  #load(source: SchemaSource): Schema {
    try {
      return this.#schemaOf(JSON.stringify(source));
    } catch (error) {
      // If `--proto` names a file that is no `.proto` file, such as a binary descriptor set,
      // showing its line would not help. The error says in one line that it cannot be loaded.
      const other = source.files.find((file) => !PROTO_FILE.test(file));
      if (!other || !(error instanceof ParseError) || error.fileName !== shortPath(other)) {
        throw error;
      }
      throw new Failure(
        `cannot load ${printable(error.fileName)} as a .proto file: ${error.line}:${error.column}: ${error.reason}`,
      );
    }
  }

  #chosenPath(name: string): string {
    const paths = this.#choice.importPaths.map((path) => importPathOf(path, "."));
    const found = [resolve(name), ...pathsUnder(paths, name)].find(statOf);
    return found ?? (isBuiltIn(name) ? name : resolve(name));
  }

  /**
   * The files that a header names, its `proto-file` first, or the warning that one is not found. If
   * the flags or the project file give a schema too (`hasOther`), a missing file is no warning, and
   * that schema is used.
   */
  #filesOf(
    text: Text,
    header: readonly HeaderLine[],
    search: SearchPath,
    hasOther: boolean,
  ): string[] | ParseError {
    const [own, imports] = ["proto-file", "proto-import"].map((wanted) =>
      header.filter(({ key }) => key === wanted),
    );
    const files: string[] = [];
    for (const line of own.length > 0 || hasOther ? [...own, ...imports] : []) {
      const name = nameIn(line);
      const found = findSchemaFiles(name, headerReferrer(text.path, header, line), search);
      if (found.length > 1) throw errorIn(text, ambiguity(name, found), line.token);
      if (found.length > 0 || isBuiltIn(name)) files.push(found[0] ?? name);
      else if (!hasOther) return this.#notFound(text, line, search);
      else if (line.key === "proto-file") return [];
    }
    return files;
  }

  #notFound(text: Text, line: HeaderLine, search: SearchPath): ParseError {
    const name = nameIn(line);
    const reason = `cannot find the schema ${quote(name, 200)}`;
    if (this.#choice.type !== undefined) {
      throw new Failure(`${printable(text.fileName ?? "")}: ${reason}; add -I`);
    }
    const { files } = this.#surroundingsOf(JSON.stringify(search)).nearby();
    const hint =
      similarFilesHint(name, files) ??
      "the header is not used; add an import_path to lookingat.txtpb, -I DIR, or --no-schema";
    return errorIn(text, { code: "UNKNOWN_TYPE", reason, hint }, line.token);
  }
}

/**
 * Finds a message type by its full name or the end of it, so `Server` finds `app.Server`. It looks
 * in `ownFile`, the header's `proto-file`, then in the other compiled files, then in the schema's
 * folders. If no name is given, the schema must have only one message to choose.
 */
function chooseType(
  schema: Schema,
  name: string | undefined,
  ownFile?: string,
): DescMessage | TypeProblem {
  const code = "UNKNOWN_TYPE";
  const types = [...schema.main].filter((desc) => desc.kind === "message");
  const declared = types.filter(({ typeName }) => !typeName.startsWith("google.protobuf."));
  const own = ownFile
    ? types.filter(({ file }) => file.proto.name === descriptorName(ownFile))
    : [];
  const listed = someOf(declared.map(({ typeName }) => typeName));
  if (name === undefined) {
    const outermost = own.filter(({ parent }) => !parent);
    const only = [outermost, declared].find(({ length }) => length === 1)?.[0];
    const hint = `name it with --type or a proto-message line${listed && `: ${listed}`}`;
    return only ?? { code, reason: "no message type is named", hint };
  }

  const wanted = name.replace(/^\./, "");
  for (const candidates of candidatesFor(schema, wanted, name === wanted ? own : [], types)) {
    const exact = candidates.filter((candidate) => candidate.name === wanted);
    const fits = exact.length > 0 ? exact : candidates;
    if (fits.length > 1) {
      const choices =
        exact.length > 1
          ? `those in ${filesInWords(fits.map(({ file }) => file))}`
          : someOf(fits.map((fit) => fit.name));
      return { code, reason: `the type ${quote(name, 200)} could be any of ${choices}` };
    }
    const type = fits[0]?.load();
    if (type) return type;
  }
  const advice = schema.adviceFor(wanted);
  const names = types.map(({ typeName }) => typeName);
  const meant = advice ? undefined : closestType(wanted, names);
  const hint = advice ?? didYouMean(meant)?.hint ?? (listed ? `it has ${listed}` : undefined);
  return { code, reason: `the schema has no message type ${quote(name, 200)}`, hint, meant };
}

/**
 * The types whose names end in `wanted`, in groups from the likeliest to the least likely. The
 * first group that is not empty decides.
 */
function* candidatesFor(
  schema: Schema,
  wanted: string,
  own: DescMessage[],
  types: DescMessage[],
): Iterable<Candidate[]> {
  const fitting = (list: DescMessage[]): Candidate[] =>
    list
      .filter(({ typeName }) => `.${typeName}`.endsWith(`.${wanted}`))
      .map((desc) => ({ name: desc.typeName, file: desc.file.proto.name, load: () => desc }));
  yield fitting(own.filter(({ typeName, file }) => typeName === `${file.proto.package}.${wanted}`));
  yield fitting(own);
  yield fitting(types);
  const { found, broken } = schema.onDemand.find(wanted, "message");
  yield found.map(({ name, file }) => ({
    name,
    file,
    load: () => schema.load(file).getMessage(name),
  }));
  if (wanted.startsWith("google.protobuf.")) {
    yield [{ name: wanted, file: "", load: () => schema.getMessage(wanted) }];
  }
  if (broken) throw broken;
}
