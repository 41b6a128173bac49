import { resolve } from "node:path";
import { ParseError } from "../errors/parse-error.js";
import type { MessageOptions } from "../message/reading.js";
import type { RecoveryOptions } from "../parsing/error-log.js";
import type { Input } from "../source/source.js";
import { checkSyntax } from "../textproto/diagnosis/index.js";
import type { Failure } from "./failure.js";
import { errorIn, type Text } from "./text.js";
import { isProjectFile, type Workspace } from "./workspace.js";

/** What a check of one text has found. */
export interface Verdict {
  /** What the text was checked against. */
  readonly against: "schema" | "part of a schema" | "syntax";
  /** The mistakes of the text, and of the schema and project files that it needs. */
  readonly errors: (ParseError | Failure)[];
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

/** Checks a text against its schema, or for its syntax if it has none or that is broken. */
export async function checkFile(
  workspace: Workspace,
  text: Text,
  input: Input,
  options: MessageOptions & RecoveryOptions,
): Promise<Verdict> {
  const { type, error, warning } = await workspace.bind(text);
  if (!type && text.isJson) {
    return { against: "syntax", errors: [error ?? warning ?? errorIn(text, JSON_NEEDS_SCHEMA)] };
  }
  if (!type) {
    const lack = workspace.choice.requireSchema ? (warning ?? errorIn(text, NO_SCHEMA)) : undefined;
    if (warning && !lack) options.onWarning?.(warning);
    const first = error ?? lack;
    return {
      against: "syntax",
      errors: [...(first ? [first] : []), ...checkSyntax(input, options)],
    };
  }
  const { desc, schema } = type;
  const errors = schema.check(desc, input, options, text.isJson);
  for (const absent of schema.absent.values()) options.onWarning?.(absent);
  if (errors.length === 0 && isProjectFile(text.path))
    errors.push(...(await projectErrors(text.path, input)));
  const against = schema.absent.size > 0 ? "part of a schema" : "schema";
  return { against, errors: [...schema.problems, ...errors] };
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
