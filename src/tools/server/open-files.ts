import { statSync } from "node:fs";
import { type Connection, type Diagnostic, TextDocuments } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { clip } from "../../core/errors/printable.js";
import type { MessageOptions } from "../../protobuf/message/reading.js";
import { disk, entriesFor, listFolder, PROTO_FILE } from "../project/files.js";
import { Workspace } from "../project/workspace.js";
import type { Client } from "./client.js";
import { diagnosticsOf, notice } from "./diagnostics.js";
import { OpenFile } from "./open-file.js";

/**
 * A file with more characters than this is not served, since each key stroke would cause a
 * noticeable delay.
 */
const LARGEST_FILE = 10_000_000;

/**
 * For a file of up to this many characters, the syntax tree is built after each check, before a
 * request needs it.
 */
const LARGEST_PARSED_EARLY = 500_000;

/**
 * About how fast a check reads. After a change, the check is delayed by the time that it will take,
 * so that fast typing in a large file leads to one check and not to one for each key.
 */
const CHARACTERS_PER_MS = 50_000;

/** How often the watcher looks for changed schemas, and how long each look may take. */
const WATCH_INTERVAL_MS = 500;
const WATCH_BUDGET_MS = 5;

/** Holds the files that an editor has open, and keeps their diagnostics up to date. */
export class OpenFiles {
  readonly #connection: Connection;
  readonly #client: Client;
  readonly #options: MessageOptions;
  readonly #documents = new TextDocuments(TextDocument);
  readonly #watcher = new Watcher();
  readonly #files = new Map<string, OpenFile>();
  readonly #dueChecks = new Map<string, NodeJS.Timeout>();
  /**
   * For each document, the workspace that last guessed its type. A workspace's first guess has to
   * index the repository, so until it is done, the errors of syntax are sent on their own.
   */
  readonly #guessedIn = new WeakMap<TextDocument, Workspace>();
  #workspace: Workspace;

  constructor(
    connection: Connection,
    client: Client,
    workspace: Workspace,
    options: MessageOptions,
  ) {
    this.#connection = connection;
    this.#client = client;
    this.#options = options;
    this.#workspace = workspace;
    this.#documents.onDidChangeContent(({ document }) => this.#checkSoon(document));
    this.#documents.onDidClose(({ document: { uri } }) => {
      this.#forget(uri);
      connection.sendDiagnostics({ uri, diagnostics: [] });
    });
    this.#documents.listen(connection);
    connection.onDidChangeWatchedFiles(() => this.#followDisk(Infinity));
    setInterval(() => this.#followDisk(WATCH_BUDGET_MS), WATCH_INTERVAL_MS);
  }

  /** A file as it is now, unless it is not open or is too large. */
  get(uri: string): OpenFile | undefined {
    const document = this.#documents.get(uri);
    if (!document || document.getText().length > LARGEST_FILE) return undefined;
    this.#followDisk(WATCH_BUDGET_MS);
    const file = this.#files.get(uri) ?? new OpenFile(document, this.#workspace, this.#options);
    this.#files.set(uri, file);
    return file;
  }

  #followDisk(milliseconds: number): void {
    if (!this.#watcher.findsChange(milliseconds)) return;
    this.#workspace = new Workspace(this.#workspace.choice);
    for (const document of this.#documents.all()) this.#checkSoon(document);
  }

  #checkSoon(document: TextDocument): void {
    const { uri } = document;
    const { length } = document.getText();
    const delay = Math.min(length, LARGEST_FILE) / CHARACTERS_PER_MS;
    const check = async (): Promise<void> => {
      const { version } = document;
      for await (const found of this.#diagnose(uri)) {
        // Meanwhile the file may have changed, or have been closed.
        if (this.#dueChecks.get(uri) !== timer) return;
        const diagnostics = this.#client.diagnostics(found);
        await this.#connection.sendDiagnostics({ uri, version, diagnostics });
      }
      // Otherwise the first completion would have to build the tree, with code that V8 has not
      // optimized yet, and that would be most of its time.
      if (length <= LARGEST_PARSED_EARLY) setImmediate(() => this.#files.get(uri)?.tree());
    };
    this.#forget(uri);
    const timer = setTimeout(check, delay);
    this.#dueChecks.set(uri, timer);
  }

  async *#diagnose(uri: string): AsyncIterable<Diagnostic[]> {
    try {
      const file = this.get(uri);
      const size = `more than ${LARGEST_FILE / 1e6} million characters`;
      if (!file) {
        yield [notice(`this file is not checked, since it has ${size}; use lookingat check`)];
      } else if (this.#guessedIn.get(file.document) === file.workspace) {
        yield diagnosticsOf(file, await file.check());
      } else yield* this.#diagnoseThenGuess(file);
    } catch (error) {
      yield [notice(`this file is not checked, since the check failed: ${clip(`${error}`, 300)}`)];
    }
  }

  async *#diagnoseThenGuess(file: OpenFile): AsyncIterable<Diagnostic[]> {
    const first = await file.checkAsDeclared();
    yield diagnosticsOf(file, first);
    if (first.against !== "syntax") return;
    const guessed = await file.check();
    this.#guessedIn.set(file.document, file.workspace);
    if (guessed.against === "guess") yield diagnosticsOf(file, guessed);
  }

  #forget(uri: string): void {
    clearTimeout(this.#dueChecks.get(uri));
    this.#dueChecks.delete(uri);
    this.#files.delete(uri);
  }
}

/**
 * The state of one path when it was first used, as a string, and the function that gives its state
 * now.
 */
interface Snapshot {
  readonly seen: string;
  readonly again: () => string;
}

/**
 * Finds out when a schema or a project file has changed. It notes each path that the code in
 * `project/` looks at, even one that does not exist, and polls them. Not all editors report changed
 * files.
 */
class Watcher {
  readonly #snapshots = new Map<string, Snapshot>();
  #next = this.#snapshots.values();

  constructor() {
    disk.onAccess = (path, isListed) => {
      const key = `${+isListed}${path}`;
      const again = (): string => (isListed ? listingOf(path) : stampOf(path));
      if (!this.#snapshots.has(key)) this.#snapshots.set(key, { seen: again(), again });
    };
  }

  /**
   * Whether some path has changed. It looks at as many as it has time for, and the next call goes
   * on from there. After a change it forgets all paths, since everything is then loaded again.
   */
  findsChange(milliseconds: number): boolean {
    const deadline = performance.now() + milliseconds;
    for (let left = this.#snapshots.size; left > 0 && performance.now() < deadline; ) {
      const { done, value } = this.#next.next();
      if (done) this.#next = this.#snapshots.values();
      else if (value.again() === value.seen) left--;
      else {
        this.#snapshots.clear();
        return true;
      }
    }
    return false;
  }
}

/**
 * A string that changes when a file does. For a folder it has only the inode, because a folder's
 * times change whenever an editor saves any file in it.
 */
function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return `${stats?.isFile() ? [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs] : stats?.ino}`;
  } catch {
    return "unreadable";
  }
}

function listingOf(folder: string): string {
  return entriesFor(PROTO_FILE, listFolder(folder))
    .map(({ name }) => name)
    .join("/");
}
