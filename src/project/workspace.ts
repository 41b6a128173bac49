import { basename, dirname, join, resolve } from "node:path";
import { ParseError } from "../errors/parse-error.js";
import { readHeader } from "../textproto/header.js";
import type { Binder, Binding } from "./binder.js";
import { namesSchema, type SchemaChoice } from "./choice.js";
import { Failure } from "./failure.js";
import { statOf } from "./files.js";
import { memo } from "./memo.js";
import type { Project } from "./project-file.js";
import type { Text } from "./text.js";

const PROJECT_FILE = "lookingat.txtpb";

/** Whether a path is that of a project file. */
export function isProjectFile(path: string | undefined): path is string {
  return basename(path ?? "") === PROJECT_FILE;
}

/**
 * Finds the project and the schema of each text, and keeps all that it has read. The compiler and
 * the runtime are loaded only when a text has a project or a schema.
 */
export class Workspace {
  readonly choice: SchemaChoice;
  #binder: Binder | undefined;

  /** The project whose file is the nearest at or above a folder. Rejects if that file is bad. */
  readonly projectOf: (folder: string) => Promise<Project | undefined> = memo(async (given) => {
    const folder = resolve(given);
    if (folder !== given) return this.projectOf(folder);
    const path = join(folder, PROJECT_FILE);
    if (statOf(path)?.isFile()) return new (await import("./project-file.js")).Project(path);
    return dirname(folder) === folder ? undefined : this.projectOf(dirname(folder));
  });

  constructor(choice: SchemaChoice) {
    if (choice.protos.length > 0 && choice.descriptorSet !== undefined) {
      throw new Failure("give --proto or --descriptor-set, not both");
    }
    this.choice = choice;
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
        namesSchema(choice) || rule || header.some(({ key }) => key === "proto-file");
      if (!hasSchema && !isOurs) {
        if (choice.type === undefined) return {};
        throw new Failure("--type needs a schema: add --proto or --descriptor-set");
      }
      this.#binder ??= new (await import("./binder.js")).Binder(choice);
      return isOurs
        ? this.#binder.bindProjectFile()
        : this.#binder.bind(text, header, project, rule);
    } catch (error) {
      if (error instanceof ParseError) return { error };
      throw error;
    }
  }
}
