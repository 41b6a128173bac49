import { dirname, resolve } from "node:path";
import { ParseError } from "../errors/parse-error.js";
import { printable, quote } from "../errors/printable.js";
import { isProblem } from "../errors/problem.js";
import { didYouMean } from "../errors/suggest.js";
import { isBuiltIn } from "../proto/compile.js";
import { type HeaderLine, nameIn, placeOfName } from "../textproto/header.js";
import { namesSchema, type SchemaChoice } from "./choice.js";
import { chooseType } from "./choose-type.js";
import { Failure } from "./failure.js";
import {
  PROTO_FILE,
  pathBelow,
  schemaFileAt,
  schemaFilesBelow,
  shortPath,
  statOf,
} from "./files.js";
import { memo } from "./memo.js";
import type { Project, SchemaRule } from "./project-file.js";
import { projectType } from "./project-schema.js";
import { ProtoIndex } from "./proto-index.js";
import { type MessageType, Schema, type SchemaSource } from "./schema.js";
import {
  ambiguity,
  findSchemaFiles,
  importPathOf,
  lookAlikes,
  type SearchPath,
  schemaFilesIn,
  searchPathOf,
} from "./search-path.js";
import { errorIn, type Text } from "./text.js";

/** A text's type; or else, if it should have one, why it has none. */
export interface Binding {
  readonly type?: MessageType;
  /** A schema that is in order, but in which no type is found. */
  readonly schema?: Schema;
  /** In the text's header, or in a schema or project file. */
  readonly error?: ParseError;
  /** The schema is not at hand, which need not be anyone's mistake. */
  readonly warning?: ParseError;
}

/** A hint is not worth a search of a whole disk. */
const MOST_FOLDERS_FOR_HINT = 20_000;

/** Binds texts to their types. Texts that name the same files share one schema. */
export class Binder {
  readonly #choice: SchemaChoice;
  readonly #filesBelow = memo((path) =>
    statOf(path)?.isDirectory() ? schemaFilesBelow(path) : [path],
  );
  readonly #indexOf = memo(
    (paths) => new ProtoIndex((JSON.parse(paths) as string[]).flatMap(this.#filesBelow)),
  );
  readonly #nearby = memo(
    (search) => new ProtoIndex(schemaFilesIn(JSON.parse(search), MOST_FOLDERS_FOR_HINT)),
  );
  readonly #schemaOf = memo((key) => {
    const source: SchemaSource = JSON.parse(key);
    return new Schema(source, this.#indexOf(JSON.stringify(source.spares)), () =>
      this.#nearby(JSON.stringify(source.search)),
    );
  });

  constructor(choice: SchemaChoice) {
    this.#choice = choice;
  }

  /** Throws a ParseError for a bad header or schema, and a Failure for a wrong choice. */
  bind(
    text: Text,
    header: readonly HeaderLine[],
    project: Project | undefined,
    rule: SchemaRule | undefined,
  ): Binding {
    const choice = this.#choice;
    const isChosen = namesSchema(choice);
    const protos = isChosen
      ? choice.protos.map((name) => this.#chosenPath(name))
      : (rule?.protos ?? []);
    const descriptorSet = isChosen ? choice.descriptorSet : rule?.descriptorSet;
    const folders = protos.filter((path) => statOf(path)?.isDirectory());
    const files = protos
      .filter((path) => !folders.includes(path))
      .map((path) => schemaFileAt(path) ?? path);
    const from = resolve(text.path ?? "-");
    const start = isChosen ? (folders[0] ?? dirname(files[0] ?? from)) : dirname(from);
    const search = { ...searchPathOf(start, choice.importPaths, project), folders };

    const hasOther = protos.length > 0 || descriptorSet !== undefined;
    let named: string[] = [];
    if (!isChosen || (folders.length > 0 && files.length === 0)) {
      const found = this.#filesOf(text, header, search, hasOther);
      if (found instanceof ParseError) return { warning: found };
      // A header can only say which of the chosen files comes first.
      named = isChosen
        ? found.filter((file) => folders.some((folder) => pathBelow(folder, file)))
        : found;
    }
    if (named.length === 0 && !hasOther) return {};

    const allowAbsent = !isChosen && !choice.requireSchema;
    const schema = this.#load(
      named.length > 0
        ? { files: named, spares: protos, descriptorSet: undefined, search, allowAbsent }
        : { files, spares: folders, descriptorSet, search, allowAbsent },
    );
    const line = header.find(({ key }) => key === "proto-message");
    const name = choice.type ?? (line ? nameIn(line) : isChosen ? undefined : rule?.type);
    const desc = chooseType(schema, name, named[0]);
    if (!isProblem(desc)) return { type: { desc, schema } };

    if (choice.type !== undefined || (isChosen && !line)) {
      throw new Failure(desc.hint ? `${desc.reason}; ${desc.hint}` : desc.reason);
    }
    if (!line && rule?.type) throw rule.blame(desc);
    const blamed = line ?? header.find(({ key }) => key === "proto-file");
    const offer = line && didYouMean(desc.meant, placeOfName(line));
    return blamed
      ? { schema, error: errorIn(text, { ...desc, ...offer }, blamed.token) }
      : { schema, warning: errorIn(text, desc) };
  }

  /** The binding of a project file, whose schema is built in. */
  bindProjectFile(): Binding {
    const search = { root: resolve("."), importPaths: [], folders: [] };
    const schema = this.#load({
      files: [],
      spares: [],
      descriptorSet: undefined,
      search,
      allowAbsent: false,
    });
    return { type: { desc: projectType(), schema } };
  }

  #load(source: SchemaSource): Schema {
    try {
      return this.#schemaOf(JSON.stringify(source));
    } catch (error) {
      // The frame of an error in some other kind of file would only distract.
      const other = source.files.find((file) => !PROTO_FILE.test(file));
      if (!other || !(error instanceof ParseError) || error.fileName !== shortPath(other))
        throw error;
      throw new Failure(
        `cannot load ${printable(error.fileName)} as a .proto file: ${error.line}:${error.column}: ${error.reason}`,
      );
    }
  }

  #chosenPath(name: string): string {
    const paths = this.#choice.importPaths.map((path) => importPathOf(path, "."));
    const under = paths
      .filter(({ prefix }) => name.startsWith(prefix))
      .map(({ prefix, folder }) => resolve(folder, name.slice(prefix.length)));
    return [resolve(name), ...under].find(statOf) ?? (isBuiltIn(name) ? name : resolve(name));
  }

  /** The files that a header names, its `proto-file` first; or the warning that one is not found. */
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
      const found = findSchemaFiles(name, resolve(text.path ?? "-"), search);
      if (found.length > 1)
        throw errorIn(text, { code: "IMPORT_NOT_FOUND", ...ambiguity(name, found) }, line.token);
      if (found.length > 0 || isBuiltIn(name)) files.push(found[0] ?? name);
      else if (!hasOther) return this.#notFound(text, line, search);
      else if (line.key === "proto-file") return [];
    }
    return files;
  }

  #notFound(text: Text, line: HeaderLine, search: SearchPath): ParseError {
    const name = nameIn(line);
    const reason = `cannot find the schema ${quote(name, 200)}`;
    if (this.#choice.type !== undefined)
      throw new Failure(`${printable(text.fileName ?? "")}: ${reason}; add -I`);
    const { files } = this.#nearby(JSON.stringify(search));
    const hint =
      lookAlikes(name, files) ??
      "the text is read with no schema; add an import_path to lookingat.txtpb, -I DIR, or --no-schema";
    return errorIn(text, { code: "UNKNOWN_TYPE", reason, hint }, line.token);
  }
}
