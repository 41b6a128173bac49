import { basename, dirname, join, resolve } from "node:path";
import { ParseError } from "../../core/errors/parse-error.js";
import { printable } from "../../core/errors/printable.js";
import type { Input } from "../../core/source/source.js";
import { lazy, memo } from "../../core/util/caches.js";
import type { RecoveryOptions } from "../../protobuf/diagnosis/error-log.js";
import type { MessageOptions } from "../../protobuf/message/reading.js";
import { readHeader } from "../../protobuf/text/header.js";
import { checkSyntax } from "../../protobuf/text/recovery/index.js";
import type { Binding, SchemaChoice } from "./binder.js";
import { areCheckoutsOfOneRepository, cloneAround } from "./clones.js";
import { Failure, type UserError } from "./failure.js";
import { chunksOf, isFile, MOST_FOLDERS } from "./files.js";
import type { Guess, Guesser } from "./guess/guesser.js";
import type { Project } from "./project-file.js";
import type { MessageType } from "./schema.js";
import { type SearchPath, schemaFilesIn, searchPathOf } from "./search-path.js";
import { errorIn, type Text } from "./text.js";

/** The name of the project file. */
export const PROJECT_FILE = "lookingat.txtpb";

/** What a check of one text has found. */
export interface CheckResult {
  /** What the text was checked against. */
  readonly against: "schema" | "guess" | "syntax";
  /**
   * Whether some fields went unchecked, because their types come from an import that cannot be
   * found.
   */
  readonly isPartial?: boolean;
  /** The mistakes of the text, and of the schema and project files that it needs. */
  readonly errors: UserError[];
  /** Findings that are not certain, such as a field that a guessed type lacks. */
  readonly warnings?: ParseError[];
}

/**
 * Types are not guessed in a repository with more `.proto` files than this, since that would take
 * too long.
 */
const MOST_SCHEMAS_GUESSED = 10_000;

const JSON_NEEDS_SCHEMA = {
  code: "UNKNOWN_TYPE",
  reason: "JSON can only be checked against a schema, and this file has none",
  hint: "name one in lookingat.txtpb or with --proto",
};

/**
 * Finds the project file and the schema of each text, and checks the text. It caches every project
 * file and schema. The code of the `.proto` compiler and of protobuf-es is loaded only when a text
 * needs it.
 */
export class Workspace {
  readonly choice: SchemaChoice;
  /** Whether the user has named a schema. */
  readonly hasChosenSchema: boolean;
  readonly binder = lazy(
    async () => new (await import("./binder.js")).Binder(this.choice, this.hasChosenSchema),
  );

  readonly #guesserOf = memo(async (key): Promise<Guesser | undefined> => {
    const search: SearchPath = JSON.parse(key);
    const top = cloneAround(search.root) ?? search.root;
    const { files, isComplete } = schemaFilesIn({ ...search, root: top });
    if (!isComplete || files.length > MOST_SCHEMAS_GUESSED) {
      const size = isComplete ? `${MOST_SCHEMAS_GUESSED} schemas` : `${MOST_FOLDERS} folders`;
      this.choice.onWarning(`types are not guessed, since ${printable(top)} has more than ${size}`);
    } else if (files.length > 0) {
      const { Guesser } = await import("./guess/guesser.js");
      return Guesser.of({ top, search }, files, await this.binder());
    }
    return undefined;
  });

  /** The project whose file is the nearest at or above a folder. Rejects if that file is bad. */
  readonly projectOf: (folder: string) => Promise<Project | undefined> = memo(async (given) => {
    const folder = resolve(given);
    if (folder !== given) return this.projectOf(folder);
    const path = join(folder, PROJECT_FILE);
    if (isFile(path)) return new (await import("./project-file.js")).Project(path);
    const outer = dirname(folder) === folder ? undefined : await this.projectOf(dirname(folder));
    // A worktree such as `app/.worktrees/fix` has nothing to do with the project file of `app`.
    const clone = outer && isFile(join(folder, ".git")) && cloneAround(outer.folder);
    return clone && areCheckoutsOfOneRepository(folder, clone) ? undefined : outer;
  });

  constructor(choice: SchemaChoice) {
    if (choice.protos.length > 0 && choice.descriptorSets.length > 0) {
      throw new Failure("give --proto or --descriptor-set, not both");
    }
    this.choice = choice;
    this.hasChosenSchema = choice.protos.length > 0 || choice.descriptorSets.length > 0;
  }

  /**
   * Finds the declared type of a text: from the flags, or else its header, or else the project
   * file.
   */
  async bind(text: Text): Promise<Binding> {
    const { choice } = this;
    const isOurs = isProjectFile(text.path) && !choice.noSchema;
    const header = choice.noSchema ? [] : readHeader(text.head, text);
    try {
      const project = isOurs ? undefined : await this.projectOf(dirname(text.path ?? "."));
      const rule = text.path && !choice.noSchema ? project?.ruleFor(text.path) : undefined;
      const hasSchema =
        this.hasChosenSchema || rule || header.some(({ key }) => key === "proto-file");
      if (!hasSchema && !isOurs) {
        if (choice.type === undefined) return {};
        throw new Failure("--type needs a schema: add --proto or --descriptor-set");
      }
      const binder = await this.binder();
      return isOurs
        ? binder.bindProjectFile((await import("./project-file.js")).projectType())
        : binder.bind(text, header, project, rule);
    } catch (error) {
      if (error instanceof ParseError) return { error };
      throw error;
    }
  }

  /** Works out the type of a text from the schemas of its repository. */
  async guess(text: Text): Promise<Guess> {
    const { path } = text;
    if (this.choice.noSchema || path === undefined || text.isJson) return {};
    const folder = dirname(resolve(path));
    const project = await this.projectOf(folder);
    const search = searchPathOf(folder, this.choice.importPaths, project, text.start);
    return (await this.#guesserOf(JSON.stringify(search)))?.guess(path, text) ?? {};
  }

  /**
   * Checks a text against its declared type. If it has none, it is checked against the type that
   * `guess` gives, and failing that for its syntax alone.
   */
  async check(
    text: Text,
    input: Input,
    options: MessageOptions & RecoveryOptions,
    guess?: () => Promise<Guess>,
  ): Promise<CheckResult> {
    const binding = await this.bind(text);
    const { type, error, warning } = binding;
    if (type) return this.#checkAsDeclared(type, text, input, options);
    if (text.isJson) {
      return { against: "syntax", errors: [error ?? warning ?? errorIn(text, JSON_NEEDS_SCHEMA)] };
    }
    const guessed = mayBeGuessed(binding) ? (await guess?.())?.type : undefined;
    const first = error ?? (this.choice.requireSchema ? (warning ?? noSchema(text, guessed)) : []);
    if (warning && first !== warning) options.onWarning?.(warning);
    const result: CheckResult = guessed
      ? await checkGuessed(guessed, text, input, options)
      : { against: "syntax", errors: checkSyntax(input, options) };
    return { ...result, errors: [first, result.errors].flat() };
  }

  async #checkAsDeclared(
    { desc, schema }: MessageType,
    text: Text,
    input: Input,
    options: MessageOptions & RecoveryOptions,
  ): Promise<CheckResult> {
    const errors = schema.check(desc, input, options, text.isJson);
    const needed = this.choice.requireSchema ? schema.neededImports() : [];
    // With `--require-schema`, a missing import that a field takes its type from is an error.
    // Warnings about imports that only give options would distract from it, and wait until it is
    // mended.
    if (needed.length === 0) {
      for (const absent of schema.absent.values()) options.onWarning?.(absent);
    }
    const result = { against: "schema", isPartial: schema.isPartial } as const;
    if (errors.length > 0 || !isProjectFile(text.path)) {
      return { ...result, errors: [...needed, ...schema.errors, ...errors] };
    }
    const { checkProjectFile } = await import("./project-file.js");
    // A string comes from an editor, and may differ from the file on the disk. Chunks have been
    // used up by the check above, so then the file is read again.
    const content = typeof input === "string" ? input : undefined;
    return {
      ...result,
      ...checkProjectFile(resolve(text.path), content, this.choice.requireSchema),
    };
  }
}

async function checkGuessed(
  type: MessageType,
  { path }: Text,
  input: Input,
  options: MessageOptions & RecoveryOptions,
): Promise<CheckResult> {
  const { checkAsGuessed } = await import("./guess/check.js");
  const again = typeof input === "string" ? input : chunksOf(path as string);
  const result = checkAsGuessed(type, [input, again], options);
  for (const warning of result.warnings) {
    warning.remark(`guessed type: ${type.desc.typeName}`).doubtFix();
  }
  return { against: "guess", ...result };
}

function noSchema(text: Text, guessed: MessageType | undefined): ParseError {
  const hint = guessed
    ? `its type seems to be ${guessed.desc.typeName}; "lookingat init" declares that in lookingat.txtpb`
    : 'name one in a "# proto-file:" line, in lookingat.txtpb or with --proto';
  return errorIn(text, { code: "UNKNOWN_TYPE", reason: "this file has no schema", hint });
}

/** Whether a text's type is left to a guess: it declares no schema, or one that cannot be found. */
export function mayBeGuessed({ type, schema, error }: Binding): boolean {
  return !type && !schema && !error;
}

/** Whether a path is that of a project file. */
export function isProjectFile(path: string | undefined): path is string {
  return basename(path ?? "") === PROJECT_FILE;
}
