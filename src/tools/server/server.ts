import {
  CodeActionKind,
  type Connection,
  createConnection,
  ErrorCodes,
  type InitializeParams,
  LSPErrorCodes,
  Message,
  type MessageStrategy,
  MessageType,
  type MessageWriter,
  ResponseError,
  type ResponseMessage,
  type ServerCapabilities,
  StreamMessageWriter,
  type TextDocumentIdentifier,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { printable } from "../../core/errors/printable.js";
import type { MessageOptions } from "../../protobuf/message/reading.js";
import type { SchemaChoice } from "../project/binder.js";
import { Workspace } from "../project/workspace.js";
import { actionsIn, FIX_ALL } from "./actions.js";
import { APPLY_FIX, Client } from "./client.js";
import { completionsAt } from "./completion.js";
import { formattingOf } from "./formatting.js";
import { definitionAt, hoverAt } from "./hover.js";
import { type OpenFile, pathOf } from "./open-file.js";
import { OpenFiles } from "./open-files.js";
import { foldsOf, outlineOf } from "./outline.js";

/** Serves an editor on standard input and output, and ends the process when that is done. */
export function serve(choice: SchemaChoice, options: MessageOptions): void {
  const writer = new StreamMessageWriter(process.stdout);
  // The library ends the process when the input closes only if it is given the raw stream, and not
  // a `MessageReader`. Its types do not allow a stream together with a writer, hence the cast.
  const input = process.stdin as never;
  const connection = createConnection(input, writer, { messageStrategy: lifecycle(writer) });
  const workspace = new Workspace(choice);
  connection.onInitialize((params) => {
    enterRoot(params);
    const client = new Client(params.capabilities);
    answerRequests(connection, client, new OpenFiles(connection, client, workspace, options));
    return { capabilities: capabilitiesFor(client), serverInfo: { name: "lookingat" } };
  });
  connection.listen();
}

function capabilitiesFor({ hasActionLiterals }: Client): ServerCapabilities {
  const codeActionKinds = [CodeActionKind.QuickFix, FIX_ALL];
  return {
    textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental },
    completionProvider: { triggerCharacters: ["[", ":", "/"] },
    hoverProvider: true,
    definitionProvider: true,
    documentSymbolProvider: true,
    foldingRangeProvider: true,
    documentFormattingProvider: true,
    codeActionProvider: hasActionLiterals ? { codeActionKinds } : true,
    executeCommandProvider: hasActionLiterals ? undefined : { commands: [APPLY_FIX] },
  };
}

/**
 * Enforces the protocol's order. Before `initialize` and after `shutdown`, a request gets an error,
 * and every notification but `exit` is ignored.
 */
function lifecycle(writer: MessageWriter): MessageStrategy {
  let phase: "not initialized" | "initialized already" | "shut down" = "not initialized";
  return {
    handleMessage(message, next) {
      if (!Message.isRequest(message)) {
        const isDropped = Message.isNotification(message) && message.method !== "exit";
        return isDropped && phase !== "initialized already" ? undefined : next(message);
      }
      const { id, method } = message;
      if (phase === (method === "initialize" ? "not initialized" : "initialized already")) {
        phase = method === "shutdown" ? "shut down" : "initialized already";
        return next(message);
      }
      const { ServerNotInitialized, InvalidRequest } = ErrorCodes;
      const code = phase === "not initialized" ? ServerNotInitialized : InvalidRequest;
      const error = { code, message: `the server is ${phase}` };
      return writer.write({ jsonrpc: "2.0", id, error } as ResponseMessage);
    },
  };
}

function answerRequests(connection: Connection, client: Client, files: OpenFiles): void {
  function fileOf(
    params: { textDocument?: TextDocumentIdentifier } | undefined,
  ): OpenFile | undefined {
    const uri = params?.textDocument?.uri;
    if (typeof uri === "string") return files.get(uri);
    throw new ResponseError(ErrorCodes.InvalidParams, "the request names no document");
  }

  /** Makes the handler of a request about a file, which answers `null` if there is nothing to say. */
  function about<Params extends { textDocument: TextDocumentIdentifier }, Result>(
    answer: (file: OpenFile, params: Params) => Result | undefined | Promise<Result | undefined>,
  ): (params: Params) => Promise<Result | null> {
    return async (params) => {
      const file = fileOf(params);
      return (file && !file.isJson && (await answer(file, params))) || null;
    };
  }

  /** Like `about`, for a request about a position in a file. */
  function at<Result>(
    answer: (file: OpenFile, offset: number) => Promise<Result | undefined>,
  ): (params: TextDocumentPositionParams) => Promise<Result | null> {
    return about((file, { position }: TextDocumentPositionParams) =>
      answer(file, file.document.offsetAt(position)),
    );
  }

  function explainUnformatted({ fileName }: OpenFile, why: string): void {
    const message = `${printable(fileName)} is not formatted: ${why}`;
    // Editors show `[text](url)` in a message as a link, and a file's name could hold that. A space
    // breaks it up.
    const text = message.replaceAll("](", "] (");
    connection.sendNotification("window/showMessage", { type: MessageType.Warning, message: text });
  }

  connection.onCompletion(
    at(async (file, offset) =>
      client.completions(await completionsAt(file, offset, client.hasSnippets)),
    ),
  );
  connection.onHover(at(async (file, offset) => client.hover(await hoverAt(file, offset))));
  connection.onDefinition(at(definitionAt));
  connection.onDocumentSymbol(about((file) => client.symbols(outlineOf(file), file.document.uri)));
  connection.onFoldingRanges(about((file) => foldsOf(file, client.mostFolds)));
  connection.onDocumentFormatting(
    about((file) => formattingOf(file, (why) => explainUnformatted(file, why))),
  );
  // `about` answers nothing for a JSON file, and is not used here because JSON files get quick
  // fixes too.
  connection.onCodeAction(async (params) => {
    const file = fileOf(params);
    if (!file) return null;
    const { uri, version } = file.document;
    return client.actions(await actionsIn(file, params), uri, version);
  });
  connection.onExecuteCommand(async ({ command, arguments: [edit, uri, version] = [] }) => {
    if (command !== APPLY_FIX) throw new ResponseError(ErrorCodes.InvalidParams, "no such command");
    if (!client.appliesEdits) {
      throw new ResponseError(LSPErrorCodes.RequestFailed, "this editor takes no edits");
    }
    if (files.get(uri)?.document.version !== version) {
      throw new ResponseError(LSPErrorCodes.ContentModified, "the file has changed since");
    }
    await connection.workspace.applyEdit(edit);
  });
}

/**
 * Changes to the folder that the editor has open, so that schemas are found as by `check` when it
 * is run there.
 */
function enterRoot({ workspaceFolders, rootUri }: InitializeParams): void {
  try {
    process.chdir(pathOf(workspaceFolders?.[0]?.uri ?? rootUri ?? "") ?? ".");
  } catch {
    // The folder that the server was started in will do.
  }
}
