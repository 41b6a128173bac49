import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Type } from "protobufjs";
import type { ParseError } from "../errors/parse-error.js";
import { printable, quote } from "../errors/printable.js";
import { type HeaderLine, readHeader } from "../textproto/header.js";
import { Tokenizer } from "../tokenizer/tokenizer.js";
import type { Call } from "./arguments.js";
import { Failure } from "./failure.js";
import { displayName } from "./input.js";

/** Where a schema comes from. */
export interface SchemaSource {
  readonly protos: readonly string[];
  readonly descriptorSet: string | undefined;
  readonly importPaths: readonly string[];
}

/** Whether the flags name a schema. */
export function hasSchemaFlags({ flags }: Call): boolean {
  return flags.proto !== undefined || flags["descriptor-set"] !== undefined;
}

/**
 * The message type of a file, from the flags or else from the header in its first bytes. A header
 * that names a missing file is reported to `onWarning`.
 */
export async function findType(
  file: string,
  head: Uint8Array | "",
  call: Call,
  onWarning: (warning: ParseError) => void,
): Promise<Type | undefined> {
  const { flags } = call;
  const { proto = [], "proto-path": importPaths = [], "descriptor-set": descriptorSet } = flags;
  if (proto.length > 0 && descriptorSet !== undefined) {
    throw new Failure("give --proto or --descriptor-set, not both");
  }
  const options = { encoding: call.options.encoding, fileName: displayName(file) };
  const header = flags["no-schema"] ? [] : readHeader(head, options);
  const protos = proto.map((name) => findFile(name, [".", ...importPaths]) ?? name);

  if (!hasSchemaFlags(call) && header.some(({ key }) => key === "proto-file")) {
    const [own, ...above] = foldersAbove(file);
    for (const line of header.filter(({ key }) => key === "proto-file" || key === "proto-import")) {
      const name = nameIn(line);
      const found = findFile(name, [own, ...importPaths, ...above, "."]) ?? builtIn(name);
      if (!found) {
        const reason = `cannot find the schema ${quote(name, 200)}`;
        if (flags.type !== undefined) {
          throw new Failure(`${printable(options.fileName)}: ${reason}; add -I`);
        }
        const { start, end } = line.token;
        const hint = "the text is read with no schema; add -I DIR, or --no-schema";
        const details = { code: "UNKNOWN_TYPE", start, end, hint } as const;
        onWarning(new Tokenizer(head, options).parseError(reason, details));
        return undefined;
      }
      protos.push(found);
    }
  }
  if (protos.length === 0 && descriptorSet === undefined) {
    if (flags.type === undefined) return undefined;
    throw new Failure("--type needs a schema: add --proto or --descriptor-set");
  }
  const message = header.find(({ key }) => key === "proto-message");
  const { loadType } = await import("./protos.js");
  return loadType(
    { protos, descriptorSet, importPaths },
    flags.type ?? (message && nameIn(message)),
  );
}

function nameIn({ value }: HeaderLine): string {
  return value.split(/\s+#/)[0].replace(/^"(.*)"$/, "$1");
}

/** The first of some folders' files with a name. */
export function findFile(name: string, folders: readonly string[]): string | undefined {
  return folders.map((folder) => resolve(folder, name)).find(isFile);
}

/** The folder of a file and each one above it. Paths in schemas start at some root among these. */
export function foldersAbove(file: string): string[] {
  const folders = [dirname(resolve(file))];
  for (let last = folders[0]; dirname(last) !== last; folders.push(last)) last = dirname(last);
  return folders;
}

function builtIn(name: string): string | undefined {
  return name.startsWith("google/protobuf/") ? name : undefined;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
