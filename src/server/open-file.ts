import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Range } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { ParseError } from "../errors/parse-error.js";
import type { MessageOptions } from "../message/reading.js";
import type { Binding } from "../project/binder.js";
import { Failure, type UserError } from "../project/failure.js";
import { JSON_FILE, shortPath } from "../project/files.js";
import type { Guess } from "../project/guess/guesser.js";
import type { MessageType } from "../project/schema.js";
import { type SearchPath, searchPathOf } from "../project/search-path.js";
import type { Text } from "../project/text.js";
import type { CheckResult, Workspace } from "../project/workspace.js";
import type { Span } from "../source/page.js";
import { checkSyntax } from "../textproto/diagnosis/index.js";
import { type HeaderLine, readHeader } from "../textproto/header.js";
import { lazy } from "../util/caches.js";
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
      if (declared.type || declared.error || declared.warning) return declared;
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
}

/** The path that a URI stands for, if it is that of a file on this machine. */
export function pathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}
