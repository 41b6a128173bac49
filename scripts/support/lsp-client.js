// An editor's half of the Language Server Protocol, written apart from the library that the server uses.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";

const HEADER = /^Content-Length: (\d+)\r\n\r\n/;

const upTo = (last) => Array.from({ length: last }, (_, i) => i + 1);

/** What an editor of today declares that it can take. */
const MODERN = {
  textDocument: {
    codeAction: {
      codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix", "source.fixAll"] } },
      isPreferredSupport: true,
    },
    completion: {
      completionItem: { snippetSupport: true, tagSupport: { valueSet: [1] } },
      completionItemKind: { valueSet: upTo(25) },
    },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true, symbolKind: { valueSet: upTo(26) } },
    hover: { contentFormat: ["markdown", "plaintext"] },
    publishDiagnostics: { relatedInformation: true },
  },
};

/** The position of an offset. */
export function positionAt(text, offset) {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  return { line: lines.length - 1, character: lines.at(-1).length };
}

/** The offset of a position. */
export function offsetAt(text, { line, character }) {
  const starts = [
    0,
    ...Array.from(text.matchAll(/\r\n|\r|\n/g), (end) => end.index + end[0].length),
  ];
  return starts[line] + character;
}

/** A running `lookingat lsp`. */
export class Client {
  /** What the server has shown to the user, asked to have edited, and written to standard error. */
  shown = [];
  applied = [];
  stderr = "";
  #chunks = [];
  #missing = 0;
  #lastId = 0;
  #waiting = new Map();

  /** Starts a server for a folder. */
  static async start(
    root,
    { command = ["dist/cli/lookingat.cjs", "lsp"], capabilities = MODERN } = {},
  ) {
    const client = new Client(root, command);
    const rootUri = pathToFileURL(root).href;
    client.initialized = await client.request("initialize", {
      processId: null,
      rootUri,
      capabilities,
    });
    client.notify("initialized", {});
    return client;
  }

  constructor(root, command) {
    this.root = root;
    this.process = spawn(process.execPath, command);
    this.exited = once(this.process, "exit").then(([status]) => status);
    this.process.stdout.on("data", (chunk) => this.#receive(chunk));
    this.process.stderr.on("data", (chunk) => {
      this.stderr += chunk;
    });
  }

  /** The URI of a file in the folder. A URI stays as it is. */
  uriOf(name) {
    return /^\w\w+:/.test(name) ? name : pathToFileURL(resolve(this.root, name)).href;
  }

  notify(method, params, id) {
    this.#send({ id, method, params });
  }

  #send(message) {
    const body = JSON.stringify({ jsonrpc: "2.0", ...message });
    this.process.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  }

  /** Gives the result of a request, and rejects if the answer is an error. */
  async request(method, params) {
    this.notify(method, params, ++this.#lastId);
    const { result, error } = await this.#next(this.#lastId);
    if (error) throw Object.assign(new Error(error.message), error);
    return result;
  }

  /** Makes a request about a file. */
  ask(what, name, params) {
    return this.request(`textDocument/${what}`, {
      textDocument: { uri: this.uriOf(name) },
      ...params,
    });
  }

  /** The next diagnostics of a file. */
  async diagnostics(name) {
    return (await this.#next(this.uriOf(name))).params.diagnostics;
  }

  open(name, text) {
    const textDocument = { uri: this.uriOf(name), languageId: "txtpb", version: 0, text };
    this.notify("textDocument/didOpen", { textDocument });
    return this.diagnostics(name);
  }

  change(name, ...contentChanges) {
    const textDocument = { uri: this.uriOf(name), version: ++this.#lastId };
    this.notify("textDocument/didChange", { textDocument, contentChanges });
    return this.diagnostics(name);
  }

  /** Ends the server as the protocol says, and gives its exit status. */
  async stop() {
    await this.request("shutdown");
    this.notify("exit");
    return this.exited;
  }

  #next(key) {
    return new Promise((resolve, reject) => {
      this.#waiting.set(key, resolve);
      this.exited.then(() => reject(new Error(`the server has ended: ${this.stderr}`)));
    });
  }

  #receive(chunk) {
    this.#chunks.push(chunk);
    this.#missing -= chunk.length;
    while (this.#missing <= 0) {
      const bytes = Buffer.concat(this.#chunks);
      const [header, length] = HEADER.exec(bytes.toString("latin1", 0, 40)) ?? [];
      const end = header ? header.length + Number(length) : bytes.length + 1;
      this.#missing = end - bytes.length;
      if (this.#missing > 0) return;
      this.#chunks = [bytes.subarray(end)];
      const message = JSON.parse(bytes.toString("utf8", header.length, end));
      if (message.method === "window/showMessage") this.shown.push(message.params.message);
      else if (message.method === "workspace/applyEdit") {
        this.applied.push(message.params);
        this.#send({ id: message.id, result: { applied: true } });
      } else this.#waiting.get(message.id ?? message.params?.uri)?.(message);
    }
  }
}
