import {
  type ClientCapabilities,
  type CodeAction,
  type Command,
  CompletionItemKind,
  type CompletionList,
  type Diagnostic,
  type DocumentSymbol,
  type Hover,
  MarkupKind,
  type SymbolInformation,
  SymbolKind,
} from "vscode-languageserver";
import type { PlainHover } from "./hover.js";

/**
 * The command that applies a fix. Older editors cannot take an edit in a code action, and run this
 * instead.
 */
export const APPLY_FIX = "lookingat.applyFix";

/** Replacements for the kinds of completion item that the first version of the protocol lacks. */
const OLDER_KINDS: Partial<Record<number, CompletionItemKind>> = {
  [CompletionItemKind.Struct]: CompletionItemKind.Class,
  [CompletionItemKind.EnumMember]: CompletionItemKind.Value,
};

/**
 * The capabilities that an editor has declared. Each method turns an answer into a form that this
 * editor supports.
 */
export class Client {
  readonly hasSnippets: boolean;
  readonly hasActionLiterals: boolean;
  readonly appliesEdits: boolean;
  readonly #can: NonNullable<ClientCapabilities["textDocument"]>;

  constructor(capabilities: ClientCapabilities | undefined) {
    this.#can = capabilities?.textDocument ?? {};
    this.hasSnippets = !!this.#can.completion?.completionItem?.snippetSupport;
    this.hasActionLiterals = !!this.#can.codeAction?.codeActionLiteralSupport;
    this.appliesEdits = !!capabilities?.workspace?.applyEdit;
  }

  diagnostics(diagnostics: Diagnostic[]): Diagnostic[] {
    if (this.#can.publishDiagnostics?.relatedInformation) return diagnostics;
    return diagnostics.map((diagnostic) => ({ ...diagnostic, relatedInformation: undefined }));
  }

  /**
   * An editor with no code actions gets commands instead. Each holds the document's version, so
   * that its edit can be refused if the text has changed since.
   */
  actions(actions: CodeAction[], uri: string, version: number): (CodeAction | Command)[] {
    return actions.map((action) => {
      const { title, edit, diagnostics, isPreferred } = action;
      if (!this.hasActionLiterals) {
        return { title, command: APPLY_FIX, arguments: [edit, uri, version] };
      }
      return {
        ...action,
        diagnostics: diagnostics && this.diagnostics(diagnostics),
        isPreferred: this.#can.codeAction?.isPreferredSupport ? isPreferred : undefined,
      };
    });
  }

  completions(list: CompletionList): CompletionList {
    const { completionItem, completionItemKind } = this.#can.completion ?? {};
    for (const item of list.items) {
      if (!completionItemKind?.valueSet) item.kind = OLDER_KINDS[item.kind ?? 0] ?? item.kind;
      if (!item.tags || completionItem?.tagSupport) continue;
      item.tags = undefined;
      item.deprecated = completionItem?.deprecatedSupport || undefined;
    }
    return list;
  }

  /**
   * An editor that takes only Markdown gets the plain text in a code block. The fence is longer
   * than any run of backticks in the text, so that the text cannot close it.
   */
  hover(hover: PlainHover | undefined): Hover | undefined {
    const formats = this.#can.hover?.contentFormat ?? [];
    if (!hover || formats.includes("plaintext") || !formats.includes("markdown")) return hover;
    const text = hover.contents.value;
    const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
    const fence = "`".repeat(longest + 1);
    const value = `${fence}text\n${text}\n${fence}`;
    return { ...hover, contents: { kind: MarkupKind.Markdown, value } };
  }

  symbols(tree: DocumentSymbol[], uri: string): DocumentSymbol[] | SymbolInformation[] {
    const { symbolKind, hierarchicalDocumentSymbolSupport } = this.#can.documentSymbol ?? {};
    const flat: SymbolInformation[] = [];
    function visit(symbol: DocumentSymbol, containerName?: string): void {
      if (!symbolKind?.valueSet && symbol.kind === SymbolKind.Struct) {
        symbol.kind = SymbolKind.Class;
      }
      const { name, kind, range, children = [] } = symbol;
      flat.push({ name, kind, location: { uri, range }, containerName });
      for (const child of children) visit(child, name);
    }
    for (const symbol of tree) visit(symbol);
    return hierarchicalDocumentSymbolSupport ? tree : flat;
  }

  get mostFolds(): number | undefined {
    return this.#can.foldingRange?.rangeLimit;
  }
}
