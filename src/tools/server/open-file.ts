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

/** A text that is half typed may fit no type for a moment, which is when completion is wanted. */
const lastGuesses = new WeakMap<TextDocument, MessageType>();

/** With `--allow-unknown-fields`, every field may have one. A check keeps one more than this. */
export const MOST_WARNINGS = 100;

/** One version of a file that an editor has open. Each thing about it is worked out once. */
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

  /** Its type, declared or guessed, if it has one. The check tells why not. */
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

  /** The same check, but with no wait for a guess. */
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
        // A reader makes no warnings once nobody hears of them.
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

  /** Some editors take a lone CR among LFs for a line end and some do not, so an edit could land anywhere. */
  get hasDoubtfulLines(): boolean {
    return /\r(?!\n)/.test(this.text) && this.text.includes("\n");
  }

  contextAt(offset: number, use: "cursor" | "pointer"): CursorContext | undefined {
    return contextAt(this.tree(), this.text, offset, use);
  }

  /** The header line that starts where a span does, if one does. */
  headerLineAt({ start }: Span): HeaderLine | undefined {
    return this.header().find(({ token }) => token.start === start);
  }

  /** Where the names in its header are looked up. */
  async searchPath(): Promise<SearchPath> {
    const folder = dirname(resolve(this.path ?? "-"));
    // A broken project file has its diagnostic.
    const project = await this.workspace.projectOf(folder).catch(() => undefined);
    return searchPathOf(folder, this.workspace.choice.importPaths, project);
  }

  rangeOf({ start, end }: Span): Range {
    return { start: this.document.positionAt(start), end: this.document.positionAt(end) };
  }

  /** One edit of whole lines, which leaves out those at each end that stay, and the editor's marks in them. */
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
