import {
  CodeActionKind,
  createConnection,
  type InitializeParams,
  MessageType,
  type ServerCapabilities,
  type TextDocumentIdentifier,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { printable } from "../errors/printable.js";
import type { MessageOptions } from "../message/reading.js";
import type { SchemaChoice } from "../project/binder.js";
import { completionsAt } from "./completion.js";
import { fixesIn } from "./diagnostics.js";
import { formattingOf } from "./formatting.js";
import { definitionAt, hoverAt } from "./hover.js";
import { type OpenFile, pathOf } from "./open-file.js";
import { OpenFiles } from "./open-files.js";
import { foldsOf, outlineOf } from "./outline.js";

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental },
  completionProvider: { triggerCharacters: ["[", ":", "/"] },
  hoverProvider: true,
  definitionProvider: true,
  documentSymbolProvider: true,
  foldingRangeProvider: true,
  documentFormattingProvider: true,
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
};

/** Serves an editor on standard input and output, and ends the process when that is done. */
export function serve(choice: SchemaChoice, options: MessageOptions): void {
  const connection = createConnection(process.stdin, process.stdout);
  const files = new OpenFiles(connection, choice, options);
  let hasSnippets = false;

  /** Makes the handler of a request about a file, which answers `null` if there is nothing to say. */
  function about<Params extends { textDocument: TextDocumentIdentifier }, Result>(
    answer: (file: OpenFile, params: Params) => Result | undefined | Promise<Result | undefined>,
  ): (params: Params) => Promise<Result | null> {
    return async (params) => {
      const file = files.get(params.textDocument.uri);
      return (file && !file.isJson && (await answer(file, params))) || null;
    };
  }

  /** The same, for a request about a place in a file. */
  function at<Result>(
    answer: (file: OpenFile, offset: number) => Promise<Result | undefined>,
  ): (params: TextDocumentPositionParams) => Promise<Result | null> {
    return about((file, { position }: TextDocumentPositionParams) =>
      answer(file, file.document.offsetAt(position)),
    );
  }

  function explainUnformatted({ fileName }: OpenFile, why: string): void {
    const message = `${printable(fileName)} is not formatted: ${why}`;
    // Editors make links of Markdown in such a message.
    const text = message.replaceAll("](", "] (");
    connection.sendNotification("window/showMessage", { type: MessageType.Warning, message: text });
  }

  connection.onInitialize((params) => {
    enterRoot(params);
    hasSnippets = !!params.capabilities?.textDocument?.completion?.completionItem?.snippetSupport;
    return { capabilities: CAPABILITIES, serverInfo: { name: "lookingat" } };
  });
  connection.onCompletion(at((file, offset) => completionsAt(file, offset, hasSnippets)));
  connection.onHover(at(hoverAt));
  connection.onDefinition(at(definitionAt));
  connection.onDocumentSymbol(about(outlineOf));
  connection.onFoldingRanges(about(foldsOf));
  connection.onCodeAction(about((file, { range }) => fixesIn(file, range)));
  connection.onDocumentFormatting(
    about((file) => formattingOf(file, (why) => explainUnformatted(file, why))),
  );
  connection.listen();
}

/** The errors are those of a check that is run from the folder that the editor has open. */
function enterRoot({ workspaceFolders, rootUri }: InitializeParams): void {
  try {
    process.chdir(pathOf(workspaceFolders?.[0]?.uri ?? rootUri ?? "") ?? ".");
  } catch {
    // The folder that the server was started in will do.
  }
}
