import { lazy, memo } from "../../core/util/caches.js";
import { declaredNames } from "../../protobuf/compiler/compile.js";
import { type UserError, unlessFailed } from "./failure.js";
import { readBytes, schemaFileAt, shortPath } from "./files.js";

/** What can be looked for by its name. */
export type DeclarationKind = "message" | "extension";

/** A full name, and the file that declares it. */
interface Declaration {
  readonly name: string;
  readonly file: string;
}

/** Spaces and comments. Each can be matched in one way only, so that a search stays linear. */
const GAP = String.raw`(?:\s|//.*[\r\n]|/\*(?:[^*]|\*(?!/)){0,999}\*/){1,99}`;

/** After so many searches, a list of all words has paid for itself. */
const MANY_SEARCHES = 200;

/** Finds declarations among many schema files. It parses only those whose text has the right words. */
export class ProtoIndex {
  readonly files: readonly string[];
  readonly #textOf = memo(textOf);
  readonly #namesIn = memo((file) =>
    declaredNames({ name: file, fileName: shortPath(file), input: readBytes(file) }),
  );
  readonly #words = lazy(() => {
    const words = new Set<string>();
    for (const file of this.files) {
      for (const [word] of this.#textOf(file).toLowerCase().matchAll(/\w+/g)) words.add(word);
    }
    return words;
  });
  #searches = 0;

  constructor(files: readonly string[]) {
    this.files = files;
  }

  /** The declarations whose full name is `name` or ends with it, and the error of a likely file that has one. */
  find(name: string, kind: DeclarationKind): { found: Declaration[]; broken?: UserError } {
    if (this.files.length === 0 || !/^\w+(?:\.\w+)*$/.test(name)) return { found: [] };
    const scopes = name.split(".");
    const last = scopes.pop() as string;
    if (++this.#searches > MANY_SEARCHES && !this.#words().has(last.toLowerCase())) {
      return { found: [] };
    }
    // The field of a group has its name in lower case.
    const pattern =
      kind === "message"
        ? new RegExp(`(?:message|group)${GAP}${last}\\b`)
        : new RegExp(`\\b${last}(?:${GAP})?=`, "i");
    const found: Declaration[] = [];
    const errors: UserError[] = [];
    const words = kind === "message" ? scopes : ["extend", ...scopes];
    for (const file of this.#filesWith(words, pattern)) {
      const note = (error: UserError): unknown => errors.push(error);
      for (const full of unlessFailed(() => this.#namesIn(file)[kind], note) ?? []) {
        if (`.${full}`.endsWith(`.${name}`)) found.push({ name: full, file });
      }
    }
    return { found, broken: errors[0] };
  }

  /** The messages of the first `mostFiles` that may have one whose name, or full name, starts so. */
  messagesFrom(start: string, mostFiles: number): string[] {
    const typed = start.replace(/[^\w.]/g, "");
    const ownName = new RegExp(`message${GAP}${typed.slice(typed.lastIndexOf(".") + 1)}`, "i");
    const files = this.files.filter((file) => {
      const text = this.#textOf(file);
      const scope = `${/^[ \t]*package\s+([\w.]+)/m.exec(text)?.[1]}.`;
      if (scope.startsWith(typed)) return true;
      return (typed.startsWith(scope) || !typed.includes(".")) && ownName.test(text);
    });
    const first = files.slice(0, mostFiles);
    return first.flatMap((file) => unlessFailed(() => this.#namesIn(file).message) ?? []);
  }

  /** The files that may extend a message. */
  extending(typeName: string): string[] {
    const last = typeName.slice(typeName.lastIndexOf(".") + 1);
    return this.#filesWith(["extend"], new RegExp(`extend${GAP}[\\w.]*\\b${last}\\b`));
  }

  /** The real paths of the files whose text has some words and matches a pattern. */
  #filesWith(words: readonly string[], pattern: RegExp): string[] {
    const files = this.files.filter((file) => {
      const text = this.#textOf(file);
      return words.every((word) => text.includes(word)) && pattern.test(text);
    });
    return [...new Set(files.flatMap((file) => schemaFileAt(file) ?? []))];
  }
}

// Only ASCII is looked for, so the fastest decoding will do. The NULs are those of UTF-16.
function textOf(file: string): string {
  return unlessFailed(() => readBytes(file).toString("latin1").replaceAll("\0", "")) ?? "";
}
