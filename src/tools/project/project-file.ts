import { dirname, join, resolve } from "node:path";
import { createFileRegistry, type DescMessage } from "@bufbuild/protobuf";
import picomatch from "picomatch/posix.js";
import { ParseError } from "../../core/errors/parse-error.js";
import { quote } from "../../core/errors/printable.js";
import type { Problem } from "../../core/errors/problem.js";
import { didYouMean } from "../../core/errors/suggest.js";
import { lazy } from "../../core/util/caches.js";
import { isBuiltIn } from "../../protobuf/compiler/built-in.js";
import { compileSources } from "../../protobuf/compiler/compile.js";
import { parseDocument } from "../../protobuf/document/document.js";
import { checkText } from "../../protobuf/runtimes/protobuf-es.js";
import { parse } from "../../protobuf/text/parse.js";
import {
  isFile,
  isFolder,
  isPassedOver,
  pathBelow,
  readBytes,
  schemaFileAt,
  shortPath,
  statOf,
  walk,
} from "./files.js";
import { type ImportPath, importPathOf } from "./search-path.js";
import { errorIn, type Text } from "./text.js";

/** The name of the project file's schema in descriptors. */
export const PROJECT_SCHEMA_NAME = "lookingat.proto";

/**
 * The schema of the project file. Files that users have stored must stay valid, so fields may only
 * be added.
 */
export const PROJECT_SCHEMA = `
  syntax = "proto3";
  package lookingat;

  // Says which files are text format, and where their schemas are. Paths start at this file's folder.
  message Project {
    // A folder to look for imports in, or "prefix=folder".
    repeated string import_path = 1;
    // The schema of some files. The first that matches a file is used.
    repeated Schema schema = 2;
    // A glob of files or folders to leave out when a folder is searched.
    repeated string exclude = 3;
  }

  message Schema {
    // A glob of the files that it is for. They are text format whatever their extension.
    repeated string files = 1;
    // A .proto file, or a folder of them.
    repeated string proto = 2;
    // A binary FileDescriptorSet, in place of proto.
    string descriptor_set = 3;
    // The message type of the files.
    string type = 4;
  }`;

/** The message type of a project file. */
export const projectType = lazy((): DescMessage => {
  const source = {
    name: PROJECT_SCHEMA_NAME,
    fileName: PROJECT_SCHEMA_NAME,
    input: PROJECT_SCHEMA,
  };
  const set = compileSources([source], () => undefined);
  return createFileRegistry(set).getMessage("lookingat.Project") as DescMessage;
});

/** The content of a project file, as the plain object that `parse` gives. */
interface Fields {
  import_path?: string[];
  exclude?: string[];
  schema?: RuleFields[];
}

type RuleFields = { files?: string[]; proto?: string[]; descriptor_set?: string; type?: string };

/**
 * A glob of up to this length always compiles to a regular expression, so only longer ones are
 * tested.
 */
const SHORT_GLOB = 1000;

const REPEATED = ["import_path", "exclude", "schema", "schema.files", "schema.proto"];

/** What a project file says of the schema of some files. */
export interface SchemaRule {
  matches(path: string): boolean;
  readonly protos: readonly string[];
  readonly descriptorSets: readonly string[];
  readonly type: string | undefined;
  /**
   * Makes an error that points at the rule's `type` field. If `meant` is given, its fix puts that
   * name there.
   */
  blame(problem: Problem, meant: string | undefined): ParseError;
}

/**
 * Makes a test for paths that are relative to the project's folder. The globs `/a/b` and `a/b` mean
 * the same.
 */
export function matcherOf(globs: readonly string[]): (path: string) => boolean {
  const patterns = globs.map((glob) => glob.replace(/^\/+|\/+$/g, "")).filter(Boolean);
  return picomatch(patterns, { dot: true, nonegate: true });
}

/**
 * The mistakes in a project file that its schema cannot show, such as a path that leads nowhere. A
 * glob that matches no file is a warning, or with `requireSchema` an error.
 */
export function checkProjectFile(
  path: string,
  content: string | undefined,
  requireSchema: boolean,
): Record<"errors" | "warnings", ParseError[]> {
  try {
    const project = new Project(path, content);
    const [globs, paths] = [project.unmatchedGlobs(), project.absentImportPaths()];
    return requireSchema
      ? { errors: globs, warnings: paths }
      : { errors: [], warnings: [...paths, ...globs] };
  } catch (error) {
    if (error instanceof ParseError) return { errors: [error], warnings: [] };
    throw error;
  }
}

/** A project file that has been read. */
export class Project {
  readonly folder: string;
  readonly importPaths: readonly ImportPath[];
  readonly #rules: readonly SchemaRule[];
  readonly #isExcluded: (path: string) => boolean;
  readonly #namedParts: ReadonlySet<string>;
  readonly #text: Text;
  readonly #fields: Fields;

  /**
   * Reads the project file at an absolute path, or takes an editor's unsaved `content`. Throws its
   * first error.
   */
  constructor(path: string, content: string | Uint8Array = readBytes(path)) {
    this.folder = dirname(path);
    const fileName = shortPath(path);
    this.#text = { path, fileName, head: content };
    const [error] = checkText(projectType(), content, { fileName });
    if (error) throw error;
    const fields: Fields = parse(content, { repeated: REPEATED });
    const { import_path = [], exclude = [], schema = [] } = fields;
    this.#fields = fields;
    this.importPaths = import_path.map((text) => importPathOf(text, this.folder));
    this.#checkGlobs(exclude, "exclude");
    const withContents = (glob: string): string[] => [glob, `${glob.replace(/\/$/, "")}/**`];
    this.#isExcluded = this.#matcher(exclude.filter(Boolean).flatMap(withContents));
    this.#namedParts = new Set(
      schema.flatMap(({ files = [] }) => files.flatMap((glob) => glob.split("/"))),
    );
    this.#rules = schema.map((rule, index) => this.#ruleOf(rule, `schema[${index}]`));
  }

  /** The first rule whose globs match a file. */
  ruleFor(file: string): SchemaRule | undefined {
    return this.#rules.find((rule) => rule.matches(file));
  }

  /** Whether a search of a folder leaves a file or a folder out. */
  excludes(path: string): boolean {
    return this.#isExcluded(path);
  }

  /**
   * Whether a name is one part of a glob in `files`, as `.ci` is of `.ci/a.cfg`. A hidden folder is
   * searched only then.
   */
  names(part: string): boolean {
    return this.#namedParts.has(part);
  }

  /** An error for each glob of a schema that matches no file. */
  unmatchedGlobs(): ParseError[] {
    return (this.#fields.schema ?? []).flatMap(({ files = [] }, rule) =>
      files.flatMap((glob, i) => {
        const reason = `no file matches ${quote(glob, 200)}`;
        const hint = "a glob starts at the folder of lookingat.txtpb";
        const at = `schema[${rule}].files[${i}]`;
        return this.#matchesAny(glob)
          ? []
          : this.#error(at, { code: "PATH_NOT_FOUND", reason, hint });
      }),
    );
  }

  /** An error for each import path that is no folder. */
  absentImportPaths(): ParseError[] {
    return this.importPaths.flatMap(({ folder }, i) => {
      const reason = `the import path ${quote(shortPath(folder), 200)} does not exist`;
      return statOf(folder)
        ? []
        : this.#error(`import_path[${i}]`, { code: "PATH_NOT_FOUND", reason });
    });
  }

  #matchesAny(glob: string): boolean {
    const matches = this.#matcher([glob]);
    // Only the folders before the first wildcard need to be searched: `a/b/` for `a/b/*/c.cfg`.
    const [, plainStart] = /^\/*((?:[\w .-]+(?:\/|$))*)/.exec(glob) as RegExpExecArray;
    const start = resolve(this.folder, plainStart);
    if (matches(start) && isFile(start)) return true;
    for (const folder of walk(start)) {
      folder.entries = folder.entries.filter(({ name }) => !isPassedOver(name) || this.names(name));
      for (const entry of folder.entries) {
        const path = join(folder.path, entry.name);
        if (!entry.isDirectory() && matches(path) && path !== this.#text.path) return true;
      }
    }
    return false;
  }

  /**
   * Checks one `schema { ... }` block, and finds the files that it names. `at` is its path, such as
   * `schema[0]`.
   */
  #ruleOf(
    { files = [], proto = [], descriptor_set: set, type }: RuleFields,
    at: string,
  ): SchemaRule {
    const existing = (name: string, field: string, fits: (path: string) => unknown): string => {
      const target = resolve(this.folder, name);
      if (fits(target)) return target;
      if (isBuiltIn(name)) return name;
      const reason = `cannot find the schema ${quote(name, 200)}`;
      throw this.#error(`${at}.${field}`, { code: "IMPORT_NOT_FOUND", reason });
    };
    const invalid = (reason: string): ParseError =>
      this.#error(at, { code: "INVALID_VALUE", reason });
    if (files.length === 0) throw invalid('a schema needs "files", to say what it is for');
    if (set && proto.length > 0) throw invalid('give "proto" or "descriptor_set", not both');
    this.#checkGlobs(files, `${at}.files`);
    const isSource = (path: string): unknown => isFolder(path) || schemaFileAt(path);
    return {
      matches: this.#matcher(files),
      protos: proto.map((name, i) => existing(name, `proto[${i}]`, isSource)),
      descriptorSets: set ? [existing(set, "descriptor_set", isFile)] : [],
      type: type || undefined,
      blame: (problem, meant) => this.#error(`${at}.type`, problem, meant),
    };
  }

  /**
   * Throws for a glob that is too long for a regular expression. V8 may only notice when it is
   * first used, so it is tried once.
   */
  #checkGlobs(globs: readonly string[], at: string): void {
    for (const [i, glob] of globs.entries()) {
      try {
        if (glob.length > SHORT_GLOB) matcherOf([`${glob}/**`])("a");
      } catch {
        const reason = "this glob is too long; write it as several";
        throw this.#error(`${at}[${i}]`, { code: "LIMIT_EXCEEDED", reason });
      }
    }
  }

  #matcher(globs: readonly string[]): (path: string) => boolean {
    const matches = matcherOf(globs);
    return (path) => matches(pathBelow(this.folder, path) ?? "");
  }

  #error(path: string, problem: Problem, meant?: string): ParseError {
    const { start, end } = parseDocument(this.#text.head).locate(path);
    const advice = didYouMean(meant, { start, end }, `"${meant}"`);
    return errorIn(this.#text, { ...problem, ...advice }, { start, end });
  }
}
