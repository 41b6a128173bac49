// A thin client: all that it does is start `lookingat lsp`, on the Node that VS Code itself runs on.
import { type ExtensionContext, workspace } from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

/** Called by VS Code when the first text-format file is opened. */
export async function activate(context: ExtensionContext): Promise<void> {
  const module = context.asAbsolutePath("server/lookingat.cjs");
  // The server finds changes by itself, but in a large project this is sooner.
  const fileEvents = workspace.createFileSystemWatcher("**/{*.proto,*.protodevel,lookingat.txtpb}");

  async function restart(): Promise<void> {
    const flags = workspace.getConfiguration("lookingat").get<string[]>("flags", []);
    const old = client;
    const server = { module, args: ["lsp", ...flags], transport: TransportKind.stdio };
    const fresh = new LanguageClient("lookingat", server, {
      documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "txtpb" })),
      synchronize: { fileEvents },
    });
    client = fresh;
    // One that never started, as with a wrong flag, cannot be stopped.
    await old?.dispose().catch(() => {});
    if (client === fresh) await fresh.start();
  }

  const settings = workspace.onDidChangeConfiguration(
    (change) => change.affectsConfiguration("lookingat.flags") && restart(),
  );
  context.subscriptions.push(fileEvents, settings);
  await restart();
}

/** Called by VS Code as it closes. */
export async function deactivate(): Promise<void> {
  await client?.dispose();
}
