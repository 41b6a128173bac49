// Finds declarations among thousands of schema files, without compiling any. A list of the words
// that each file may declare says which files are worth parsing, and the parser says the rest.
import { setImmediate } from "node:timers/promises";
import { type DescriptorProto, FieldDescriptorProto_Type } from "@bufbuild/protobuf/wkt";
import { lazy, memo } from "../../core/util/caches.js";
import { addTo } from "../../core/util/objects.js";
import { declareFile } from "../../protobuf/compiler/linker/symbols.js";
import { parseSource } from "../../protobuf/compiler/load.js";
import { isUserError, type UserError, unlessFailed } from "./failure.js";
import { readBytes, schemaFileAt, shortPath } from "./files.js";

/** What can be looked for by its name. */
export type DeclarationKind = "message" | "extension";

/** A full name, and the file that declares it. */
interface Declaration {
  readonly name: string;
  readonly file: string;
}

/** A message type as one file defines it. Other files may define a type of the same name. */
export interface Definition extends Declaration {
  /** The indexed file that defines it, where its sibling messages can be looked up. */
  readonly source: IndexedFile;
  /** The type of each field as it is written, such as `Route` or `.app.Route`, or "" for a scalar. */
  readonly fields: ReadonlyMap<string, string>;
  /** Whether it is the type that the parser makes up for the entries of a map. */
  readonly isMapEntry: boolean;
}

/** What the parser finds in a file. If it fails, there is only its error. */
interface Contents {
  readonly messages: readonly Definition[];
  readonly extensions: readonly Declaration[];
  readonly error?: UserError;
}

/**
 * A word that may be declared where it stands: one after `message`, or before `{`, `=` or a comment.
 * It matches too much, such as the names of options, which only costs the parsing of a file.
 */
const DECLARED_WORD = /\b\w+(?=\s*[{=/])|(?<=\bmessage )\w+/g;

/**
 * A pattern for the spaces and comments between two tokens. No text matches it in two ways, so it
 * cannot backtrack much.
 */
const GAP = String.raw`(?:\s|//.*[\r\n]|/\*(?:[^*]|\*(?!/)){0,999}\*/){1,99}`;

/**
 * The first few searches scan the text of every file, and only later ones use the list of words.
 * Most checks need just one or two, and among 6,600 files making the list would double their time.
 */
const FEW_SEARCHES = 8;

/** Long work pauses this often, so that the language server can answer requests. */
const SLICE_MS = 20;

/** A schema file, which is read when it is first searched and parsed when it first matches. */
export class IndexedFile {
  readonly path: string;

  /**
   * Its text, for searching. Names are ASCII, so the fastest decoding will do, and dropping NULs
   * makes UTF-16 readable.
   */
  readonly text = lazy(
    () => unlessFailed(() => readBytes(this.path).toString("latin1").replaceAll("\0", "")) ?? "",
  );

  /** The words that it may declare. */
  readonly words = lazy((): ReadonlySet<string> => {
    const words = new Set(this.text().match(DECLARED_WORD));
    // `optional group Part = 1` also declares a field called `part`.
    if (/\bgroup\b/.test(this.text())) for (const word of words) words.add(word.toLowerCase());
    return words;
  });

  readonly contents = lazy((): Contents => contentsOf(this));

  constructor(path: string) {
    this.path = path;
  }
}

/** Finds declarations in a set of schema files. */
export class ProtoIndex {
  readonly files: readonly string[];
  readonly #files: readonly IndexedFile[];
  #searches = 0;
  readonly #byWord = lazy(() => {
    const byWord = new Map<string, IndexedFile[]>();
    for (const file of this.#files) for (const word of file.words()) addTo(byWord, word, file);
    return byWord;
  });

  /** For a short name such as `Server`, the first definition of each message that is called so, by its full name. */
  readonly #messagesCalled = memo((shortName) => {
    const messages = this.#filesFor(shortName, "message").flatMap(
      (file) => file.contents().messages,
    );
    const called = messages.filter(({ name }) => lastPartOf(name) === shortName);
    return new Map(called.reverse().map((message) => [message.name, message]));
  });

  constructor(files: readonly IndexedFile[]) {
    this.#files = files;
    this.files = files.map(({ path }) => path);
  }

  /**
   * Lists the words of all files now, and lets the event loop run in between, so that the server can
   * answer requests. Without this call, `filesWithWord` lists them all in one go.
   */
  async prepare(): Promise<void> {
    await inSlices(this.#files, (file) => file.words());
  }

  /** The message with a full name, from the first file that defines it. */
  definitionOf(fullName: string): Definition | undefined {
    return this.#messagesCalled(lastPartOf(fullName)).get(fullName);
  }

  /** Every word that some file may declare. */
  words(): Iterable<string> {
    return this.#byWord().keys();
  }

  /** The files that may declare a word, in the order of `files`. */
  filesWithWord(word: string): readonly IndexedFile[] {
    return this.#byWord().get(word) ?? [];
  }

  /**
   * The declarations whose full name is `name` or ends with it, with the real paths of their files.
   * `broken` is the error of a file that seems to declare the name but cannot be parsed.
   */
  find(name: string, kind: DeclarationKind): { found: Declaration[]; broken?: UserError } {
    const found: Declaration[] = [];
    let broken: UserError | undefined;
    for (const [path, file] of byRealPath(this.#filesFor(name, kind))) {
      const { messages, extensions, error } = file.contents();
      broken ??= error;
      for (const declared of kind === "message" ? messages.filter(isWritten) : extensions) {
        if (`.${declared.name}`.endsWith(`.${name}`)) {
          found.push({ name: declared.name, file: path });
        }
      }
    }
    return { found, broken };
  }

  /**
   * Messages to complete a half-typed name with, from at most `mostFiles`. A file is parsed if its
   * package or one of its messages starts with what has been typed.
   */
  messagesFrom(start: string, mostFiles: number): string[] {
    const typed = start.replace(/[^\w.]/g, "");
    const ownName = new RegExp(`message${GAP}${lastPartOf(typed)}`, "i");
    const files = this.#files.filter((file) => {
      const text = file.text();
      const scope = `${/^[ \t]*package\s+([\w.]+)/m.exec(text)?.[1]}.`;
      if (scope.startsWith(typed)) return true;
      return (typed.startsWith(scope) || !typed.includes(".")) && ownName.test(text);
    });
    const messages = files.slice(0, mostFiles).flatMap((file) => file.contents().messages);
    return messages.filter(isWritten).map(({ name }) => name);
  }

  /** The real paths of the files that may extend a message. */
  extending(typeName: string): string[] {
    const last = lastPartOf(typeName);
    const pattern = new RegExp(`extend${GAP}[\\w.]*\\b${last}\\b`);
    const files = this.#filesToSearchFor(last).filter((file) => pattern.test(file.text()));
    return [...byRealPath(files).keys()];
  }

  #filesToSearchFor(word: string): readonly IndexedFile[] {
    return ++this.#searches <= FEW_SEARCHES ? this.#files : this.filesWithWord(word);
  }

  /** The files that seem to declare a name such as `app.Server`: they declare `Server`, and mention `app`. */
  #filesFor(name: string, kind: DeclarationKind): IndexedFile[] {
    const scopes = name.split(".");
    const last = scopes.pop() as string;
    const files = /^\w+$/.test(last) ? this.#filesToSearchFor(last) : [];
    if (files.length === 0) return [];
    // An extension that is a group is written with a capital letter, and named in lower case.
    const pattern =
      kind === "message"
        ? new RegExp(`(?:message|group)${GAP}${last}\\b`)
        : new RegExp(`\\b${last}(?:${GAP})?=`, "i");
    const words = kind === "message" ? scopes : ["extend", ...scopes];
    return files.filter((file) => {
      const text = file.text();
      return words.every((word) => text.includes(word)) && pattern.test(text);
    });
  }
}

/** Does some work for each item, and lets the event loop run every few milliseconds. */
export async function inSlices<Item>(
  items: Iterable<Item>,
  work: (item: Item) => void,
): Promise<void> {
  let pauseAt = Date.now() + SLICE_MS;
  for (const item of items) {
    work(item);
    if (Date.now() < pauseAt) continue;
    await setImmediate();
    pauseAt = Date.now() + SLICE_MS;
  }
}

function lastPartOf(name: string): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

function isWritten({ isMapEntry }: Definition): boolean {
  return !isMapEntry;
}

/** Some files by their real paths, so that a link and its target count as one. */
function byRealPath(files: readonly IndexedFile[]): Map<string, IndexedFile> {
  const byPath = new Map<string, IndexedFile>();
  for (const file of files) {
    const path = schemaFileAt(file.path);
    if (path && (path === file.path || !byPath.has(path))) byPath.set(path, file);
  }
  return byPath;
}

/** Parses a file. It opens no import, and keeps only the names. */
function contentsOf(source: IndexedFile): Contents {
  const file = source.path;
  const messages: Definition[] = [];
  const extensions: Declaration[] = [];
  try {
    const parsed = parseSource({ name: file, fileName: shortPath(file), input: readBytes(file) });
    for (const { kind, node, fullName } of declareFile(parsed, { fullName: "" })) {
      if (kind === "message") {
        const isMapEntry = node.options?.mapEntry === true;
        messages.push({
          name: fullName.slice(1),
          file,
          source,
          fields: fieldsOf(node),
          isMapEntry,
        });
      } else if (kind === "field" && node.extendee) {
        extensions.push({ name: fullName.slice(1), file });
      }
    }
    return { messages, extensions };
  } catch (error) {
    if (!isUserError(error)) throw error;
    return { messages: [], extensions: [], error };
  }
}

function fieldsOf(message: DescriptorProto): Map<string, string> {
  const fields = new Map<string, string>();
  for (const { name, type, typeName } of message.field) {
    // Text format also knows a group by the name of its type.
    if (type === FieldDescriptorProto_Type.GROUP) fields.set(typeName, typeName);
    fields.set(name, typeName);
  }
  return fields;
}
