import { basename, dirname, join, resolve } from "node:path";
import { ParseError } from "../errors/parse-error.js";
import { memo } from "../message/caches.js";
import type { MessageOptions } from "../message/reading.js";
import type { RecoveryOptions } from "../parsing/error-log.js";
import type { Input } from "../source/source.js";
import { checkSyntax } from "../textproto/diagnosis/index.js";
import { readHeader } from "../textproto/header.js";
import type { Binder, Binding, SchemaChoice } from "./binder.js";
import { Failure, type UserError } from "./failure.js";
import { isFile } from "./files.js";
import type { Project } from "./project-file.js";
import { errorIn, type Text } from "./text.js";

const PROJECT_FILE = "lookingat.txtpb";

/** What a check of one text has found. */
export interface CheckResult {
  /** What the text was checked against. */
  readonly against: "schema" | "part of a schema" | "syntax";
  /** The mistakes of the text, and of the schema and project files that it needs. */
  readonly errors: UserError[];
}

const NO_SCHEMA = {
  code: "UNKNOWN_TYPE",
  reason: "this file has no schema",
  hint: 'name one in a "# proto-file:" line, in lookingat.txtpb or with --proto',
};

const JSON_NEEDS_SCHEMA = {
  code: "UNKNOWN_TYPE",
  reason: "JSON can only be checked against a schema, and this file has none",
  hint: "name one in lookingat.txtpb or with --proto",
};

/**
 * Finds the project and the schema of each text, checks it, and keeps all that it has read. The
 * compiler and the runtime are loaded only when a text has a project or a schema.
 */
export class Workspace {
  readonly choice: SchemaChoice;
  /** Whether the user has named a schema. */
  readonly hasChosenSchema: boolean;
  #binder: Binder | undefined;

  /** The project whose file is the nearest at or above a folder. Rejects if that file is bad. */
  readonly projectOf: (folder: string) => Promise<Project | undefined> = memo(async (given) => {
    const folder = resolve(given);
    if (folder !== given) return this.projectOf(folder);
    const path = join(folder, PROJECT_FILE);
    if (isFile(path)) return new (await import("./project-file.js")).Project(path);
    return dirname(folder) === folder ? undefined : this.projectOf(dirname(folder));
  });

  constructor(choice: SchemaChoice) {
    if (choice.protos.length > 0 && choice.descriptorSet !== undefined) {
      throw new Failure("give --proto or --descriptor-set, not both");
    }
    this.choice = choice;
    this.hasChosenSchema = choice.protos.length > 0 || choice.descriptorSet !== undefined;
  }

  /** Finds the type of a text: from the user's choice, then its header, then its project. */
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
      this.#binder ??= new (await import("./binder.js")).Binder(choice, this.hasChosenSchema);
      return isOurs
        ? this.#binder.bindProjectFile((await import("./project-file.js")).projectType())
        : this.#binder.bind(text, header, project, rule);
    } catch (error) {
      if (error instanceof ParseError) return { error };
      throw error;
    }
  }

  /** Checks a text against its schema, or for its syntax if it has none or that is broken. */
  async check(
    text: Text,
    input: Input,
    options: MessageOptions & RecoveryOptions,
  ): Promise<CheckResult> {
    const { type, error, warning } = await this.bind(text);
    if (!type && text.isJson) {
      return { against: "syntax", errors: [error ?? warning ?? errorIn(text, JSON_NEEDS_SCHEMA)] };
    }
    if (!type) {
      const lack = this.choice.requireSchema ? (warning ?? errorIn(text, NO_SCHEMA)) : undefined;
      if (warning && !lack) options.onWarning?.(warning);
      const first = error ?? lack;
      const errors = checkSyntax(input, options);
      return { against: "syntax", errors: first ? [first, ...errors] : errors };
    }
    const { desc, schema } = type;
    const errors = schema.check(desc, input, options, text.isJson);
    for (const absent of schema.absent.values()) options.onWarning?.(absent);
    if (errors.length === 0 && isProjectFile(text.path))
      errors.push(...(await projectErrors(text.path, input)));
    const against = schema.absent.size > 0 ? "part of a schema" : "schema";
    return { against, errors: [...schema.errors, ...errors] };
  }
}

/** What is wrong with a project file that fits its schema, such as a path that leads nowhere. */
async function projectErrors(path: string, input: Input): Promise<ParseError[]> {
  const { Project } = await import("./project-file.js");
  try {
    // A string may not have been saved yet. Chunks have been used up, and are read again.
    new Project(resolve(path), typeof input === "string" ? input : undefined);
    return [];
  } catch (error) {
    if (error instanceof ParseError) return [error];
    throw error;
  }
}

/** Whether a path is that of a project file. */
function isProjectFile(path: string | undefined): path is string {
  return basename(path ?? "") === PROJECT_FILE;
}
