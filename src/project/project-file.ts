import { dirname, resolve } from "node:path";
import picomatch from "picomatch/posix.js";
import { parseDocument } from "../document/document.js";
import type { ParseError } from "../errors/parse-error.js";
import { quote } from "../errors/printable.js";
import { didYouMean } from "../errors/suggest.js";
import { isBuiltIn } from "../proto/compile.js";
import { checkText } from "../runtimes/protobuf-es.js";
import { parse } from "../textproto/parse.js";
import type { TypeProblem } from "./choose-type.js";
import { pathBelow, readBytes, schemaFileAt, shortPath, statOf } from "./files.js";
import { projectType } from "./project-schema.js";
import { type ImportPath, importPathOf } from "./search-path.js";
import { errorIn, type Text } from "./text.js";

/** The file as `parse` gives it. */
interface Fields {
  import_path?: string[];
  exclude?: string[];
  schema?: { files?: string[]; proto?: string[]; descriptor_set?: string; type?: string }[];
}

const REPEATED = ["import_path", "exclude", "schema", "schema.files", "schema.proto"];

/** What a project file says of the schema of some files. */
export interface SchemaRule {
  readonly protos: readonly string[];
  readonly descriptorSet: string | undefined;
  readonly type: string | undefined;
  /** An error at the rule's `type`. */
  blame(problem: TypeProblem): ParseError;
}

/** A project file that has been read. */
export class Project {
  readonly folder: string;
  readonly importPaths: readonly ImportPath[];
  readonly #rules: readonly (SchemaRule & { matches: (path: string) => boolean })[];
  readonly #isExcluded: (path: string) => boolean;
  readonly #namedParts: ReadonlySet<string>;
  readonly #text: Text;

  /** Reads the file at an absolute path, or a text that is meant for it. Throws its first error. */
  constructor(path: string, content: string | Uint8Array = readBytes(path)) {
    this.folder = dirname(path);
    const fileName = shortPath(path);
    this.#text = { path, fileName, head: content };
    const [error] = checkText(projectType(), content, { fileName });
    if (error) throw error;
    const {
      import_path = [],
      exclude = [],
      schema = [],
    } = parse(content, { repeated: REPEATED }) as Fields;
    this.importPaths = import_path.map((text) => importPathOf(text, this.folder));
    this.#isExcluded = this.#matcher(
      exclude.flatMap((glob) => [glob, `${glob.replace(/\/$/, "")}/**`]),
    );
    this.#namedParts = new Set(
      schema.flatMap(({ files = [] }) => files.flatMap((glob) => glob.split("/"))),
    );
    this.#rules = schema.map(({ files = [], proto = [], descriptor_set: set, type }, index) => {
      const blame = (field: string, problem: TypeProblem): ParseError =>
        this.#error(`schema[${index}]${field}`, problem);
      const existing = (name: string, field: string): string => {
        const target = resolve(this.folder, name);
        const stats = statOf(target);
        if (
          field === ".descriptor_set"
            ? stats?.isFile()
            : stats?.isDirectory() || schemaFileAt(target)
        )
          return target;
        if (isBuiltIn(name)) return name;
        throw blame(field, {
          code: "IMPORT_NOT_FOUND",
          reason: `cannot find the schema ${quote(name, 200)}`,
        });
      };
      const refuse = (reason: string): never => {
        throw blame("", { code: "INVALID_VALUE", reason });
      };
      if (files.length === 0) refuse('a schema needs "files", to say what it is for');
      if (set && proto.length > 0) refuse('give "proto" or "descriptor_set", not both');
      return {
        matches: this.#matcher(files),
        protos: proto.map((name, i) => existing(name, `.proto[${i}]`)),
        descriptorSet: set ? existing(set, ".descriptor_set") : undefined,
        type: type || undefined,
        blame: (problem) => blame(type ? ".type" : "", problem),
      };
    });
  }

  /** The first rule whose globs match a file. */
  ruleFor(file: string): SchemaRule | undefined {
    return this.#rules.find((rule) => rule.matches(file));
  }

  /** Whether a search of a folder leaves a file or a folder out. */
  excludes(path: string): boolean {
    return this.#isExcluded(path);
  }

  /** Whether a glob spells out a name, such as that of a hidden folder. */
  names(part: string): boolean {
    return this.#namedParts.has(part);
  }

  #matcher(globs: readonly string[]): (path: string) => boolean {
    // With or without a "/" before it, a glob starts at the project's folder.
    const patterns = globs.map((glob) => glob.replace(/^\/+|\/+$/g, "")).filter(Boolean);
    const matches = picomatch(patterns, { dot: true, nonegate: true });
    return (path) => matches(pathBelow(this.folder, path) ?? "");
  }

  #error(path: string, problem: TypeProblem): ParseError {
    const { start, end } = parseDocument(this.#text.head).locate(path);
    const offer = didYouMean(problem.meant, { start, end }, `"${problem.meant}"`);
    return errorIn(this.#text, { ...problem, ...offer }, { start, end });
  }
}
