import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Range, TextEdit } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { ParseError } from "../../core/errors/parse-error.js";
import type { Span } from "../../core/source/page.js";
import { lazy } from "../../core/util/caches.js";
import type { MessageOptions } from "../../protobuf/message/reading.js";
import { type HeaderLine, readHeader } from "../../protobuf/text/header.js";
import { checkSyntax } from "../../protobuf/text/recovery/index.js";
import type { Binding } from "../project/binder.js";
import { Failure, type UserError } from "../project/failure.js";
import { JSON_FILE, shortPath } from "../project/files.js";
import { fixAll } from "../project/fix.js";
import type { Guess } from "../project/guess/guesser.js";
import type { MessageType } from "../project/schema.js";
import { type SearchPath, searchPathOf } from "../project/search-path.js";
import type { Text } from "../project/text.js";
import { type CheckResult, mayBeGuessed, type Workspace } from "../project/workspace.js";
import { type CursorContext, contextAt, parseTolerantly } from "./syntax-tree.js";

/** What a check finds in a file, and in the files that it needs. */
export interface Findings {
  readonly errors: readonly UserError[];
  readonly warnings: readonly ParseError[];
  readonly against?: CheckResult["against"];
}

/**
 * The last type that was guessed for each document. A half-typed text may fit no type for a moment,
 * just when completion is wanted, and this type is used then.
 */
const lastGuesses = new WeakMap<TextDocument, MessageType>();

/**
 * The most warnings that are shown for one file. With `--allow-unknown-fields` there may be one for
 * every field. A check collects one more than this, to know that some were left out.
 */
export const MOST_WARNINGS = 100;

/**
 * One version of a file that an editor has open. Its tree, its type and its errors are each worked
 * out once, on demand.
 */
export class OpenFile implements Text {
  readonly document: TextDocument;
  readonly workspace: Workspace;
  readonly options: MessageOptions;
  readonly text: string;
  readonly path: string | undefined;
  readonly fileName: string;
  readonly isJson: boolean;
  readonly tree = lazy(() => parseTolerantly(this.text));
  readonly header = lazy(() => readHeader(this.text, {}));

  /**
   * Its type, declared or guessed, if it has one. If looking for it fails, `check` reports the
   * reason.
   */
  readonly binding = lazy(async (): Promise<Binding> => {
    try {
      const declared = await this.workspace.bind(this);
      if (!mayBeGuessed(declared)) return declared;
      const type = (await this.#guess()).type ?? lastGuesses.get(this.document);
      return type ? { type } : declared;
    } catch (error) {
      if (error instanceof Failure) return {};
      throw error;
    }
  });

  readonly check = lazy(() => this.#check(this.#guess));

  /** Like `check`, but it does not guess a type, which can be slow the first time. */
  readonly checkAsDeclared = lazy(() => this.#check());

  /** The text after all safe fixes. */
  readonly fixed = lazy(() => fixAll(this.workspace, this, this.text, this.options));

  readonly #guess = lazy(async () => {
    const guess = await this.workspace.guess(this);
    if (guess.type) lastGuesses.set(this.document, guess.type);
    return guess;
  });

  async #check(guess?: () => Promise<Guess>): Promise<Findings> {
    const warnings: ParseError[] = [];
    const options: MessageOptions = {
      ...this.options,
      onWarning(warning) {
        // Past the limit the listener is removed, so that the reader spends no time on making more
        // warnings.
        if (warnings.push(warning) > MOST_WARNINGS) options.onWarning = undefined;
      },
    };
    try {
      const result = await this.workspace.check(this, this.text, options, guess);
      return { ...result, warnings: [...warnings, ...(result.warnings ?? [])] };
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      return { errors: [error, ...(this.isJson ? [] : checkSyntax(this.text, options))], warnings };
    }
  }

  constructor(document: TextDocument, workspace: Workspace, options: MessageOptions) {
    this.document = document;
    this.workspace = workspace;
    this.text = document.getText();
    this.path = pathOf(document.uri);
    this.fileName = this.path ? shortPath(this.path) : document.uri;
    this.isJson = JSON_FILE.test(this.fileName);
    this.options = { ...options, fileName: this.fileName };
  }

  get head(): string {
    return this.text;
  }

  /**
   * Whether the text has both LFs and a CR with no LF after it. Editors disagree on whether that CR
   * ends a line, so an edit that is given by line and column could land in the wrong place.
   */
  get hasDoubtfulLines(): boolean {
    return /\r(?!\n)/.test(this.text) && this.text.includes("\n");
  }

  contextAt(offset: number, use: "cursor" | "pointer"): CursorContext | undefined {
    return contextAt(this.tree(), this.text, offset, use);
  }

  /** The header line, such as `# proto-file: a.proto`, that a comment's span is, if it is one. */
  headerLineAt({ start }: Span): HeaderLine | undefined {
    return this.header().find(({ token }) => token.start === start);
  }

  /** Where the names in its header are looked up. */
  async searchPath(): Promise<SearchPath> {
    const folder = dirname(resolve(this.path ?? "-"));
    // An error in the project file is ignored here, since `check` reports it.
    const project = await this.workspace.projectOf(folder).catch(() => undefined);
    return searchPathOf(folder, this.workspace.choice.importPaths, project);
  }

  rangeOf({ start, end }: Span): Range {
    return { start: this.document.positionAt(start), end: this.document.positionAt(end) };
  }

  /**
   * One edit that turns the text into `wanted`. It leaves out the unchanged lines at the start and
   * the end, so that the editor keeps its cursor and bookmarks there.
   */
  editTo(wanted: string): TextEdit {
    const { text } = this;
    const shorter = Math.min(text.length, wanted.length);
    let head = 0;
    while (head < shorter && text[head] === wanted[head]) head++;
    const start = text.slice(0, head).lastIndexOf("\n") + 1;
    let tail = 0;
    while (tail < shorter - start && text.at(-1 - tail) === wanted.at(-1 - tail)) tail++;
    const end = text.indexOf("\n", text.length - tail) + 1 || text.length;
    const newText = wanted.slice(start, wanted.length - (text.length - end));
    return { range: this.rangeOf({ start, end }), newText };
  }
}

/** The path that a URI stands for, if it is that of a file on this machine. */
export function pathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}
